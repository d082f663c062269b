"""The generated parts of the book's pages: the scoreboard, the ledger and the build's record."""

import platform
from collections.abc import Mapping
from html import escape
from importlib.metadata import version

import pandas as pd

from wecfit.compendium import markup, parameters, sources
from wecfit.compendium.claims import VERDICTS
from wecfit.compendium.executed import Executed

_PACKAGES = ("wecfit", "numpy", "scipy", "pandas", "scikit-learn", "statsmodels", "matplotlib")


def fragments(ledger: pd.DataFrame, runs: Mapping[str, Executed]) -> dict[str, str]:
    """Return the Markdown that the pages include, by file name."""
    notebooks = {name: sources.read_notebook(path) for name, path in sources.notebooks().items()}
    titles = {name: sources.title(notebook) for name, notebook in notebooks.items()}
    papers = [(str(paper), rows) for paper, rows in ledger.groupby("paper", sort=False)]
    settings = [
        (name, key, repr(value))
        for name, notebook in notebooks.items()
        for key, value in parameters.defaults(notebook).items()
    ]
    return {
        "scoreboard.md": "\n\n".join(
            _scorecard(paper, titles[paper], rows, runs.get(paper)) for paper, rows in papers
        ),
        "ledger.md": "\n\n".join(
            f"## {titles.get(paper, paper)}\n\n{_claims(paper, rows)}" for paper, rows in papers
        ),
        "verdicts.md": _grid(list(VERDICTS.items()), ["Verdict", "Meaning"]),
        "parameters.md": _grid(settings, ["Notebook", "Parameter", "Default"]),
        "status.md": _status(runs),
    }


def _scorecard(paper: str, title: str, rows: pd.DataFrame, run: Executed | None) -> str:
    counts = rows["verdict"].value_counts()
    totals = " ".join(
        f'<span class="wecfit-count"><b>{counts[verdict]}</b> {markup.badge(verdict)}</span>'
        for verdict in VERDICTS
        if verdict in counts
    )
    squares = "".join(
        f'<a class="{row.verdict}" href="ledger.html#{paper}-{row.id}" tabindex="-1" title="'
        + escape(f"{row.source}, {row.quantity}: {row.printed}; ours {row.ours} ({row.verdict})")
        + '"></a>'
        for row in rows.itertuples()
    )
    if run and run.outcome.get("judged"):
        finding = run.outcome["finding"]
    else:
        why = "ran with other parameters or simulated data" if run else "left the chapter out"
        finding = markup.banner("Not judged.", f"This build {why}, so it scores no claim.") + "\n"
    return (
        f"### {title}\n\n"
        f'<p class="wecfit-counts"><b>{len(rows)}</b> claims: {totals}</p>\n'
        f'<div class="wecfit-squares" aria-hidden="true">{squares}</div>\n\n{finding}\n'
        f"{{doc}}`Read the chapter <{paper}>`."
    )


def _claims(paper: str, rows: pd.DataFrame) -> str:
    body = "".join(
        f'<tr id="{paper}-{row.id}"><td>{escape(row.quantity)}'
        f'<small>{escape(row.source)} · <a href="#{paper}-{row.id}">{row.id}</a></small>'
        + (f'<span class="wecfit-note">{escape(row.note)}</span>' if row.note else "")
        + f"</td><td>{escape(row.printed)}</td><td>{escape(row.ours)}</td>"
        f"<td>{markup.badge(row.verdict)}</td></tr>"
        for row in rows.itertuples()
    )
    head = "".join(f'<th scope="col">{h}</th>' for h in ("Claim", "Printed", "Ours", "Verdict"))
    return markup.scrolling_table(head, body, "wecfit-ledger")


def _status(runs: Mapping[str, Executed]) -> str:
    times = [
        (
            name,
            f"{run.seconds:.0f}",
            "as published" if run.outcome.get("judged") else "other parameters or simulated data",
        )
        for name, run in runs.items()
    ]
    versions = [("Python", platform.python_version())]
    versions += [(name, version(name)) for name in (*_PACKAGES, "papermill", "jupyter-book")]
    return (
        _grid(times, ["Notebook", "Seconds", "Settings"])
        + "\n\n"
        + _grid(versions, ["Software", "Version"])
    )


def _grid(rows: list, columns: list[str]) -> str:
    return markup.grid(pd.DataFrame(rows, columns=columns, dtype=str))
