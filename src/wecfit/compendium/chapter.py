"""What a notebook uses to check its parameters, show its results and answer its claims."""

import math
import re
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from hashlib import sha256
from html import escape
from pathlib import Path
from textwrap import dedent
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display, update_display
from matplotlib.figure import Figure

from wecfit.compendium import markup, parameters, sources
from wecfit.compendium.claims import load_claims
from wecfit.compendium.ledger import Answer, judge, score, spell, surprises, tally
from wecfit.errors import BuildError, InputError, unknown
from wecfit.io.export import to_csv
from wecfit.plots.style import render, stamp

Format = str | Callable[[Any], str]


class Chapter:
    """A notebook's link to the book.

    Everything travels in the notebook's outputs, so the same notebook works under ``wecfit``,
    plain papermill and JupyterLab, and writes no file of its own.

    Args:
        name: The notebook's name, which is also its folder in ``data/``.
        namespace: The notebook's ``globals()``. Its parameters are checked, and converted in
            place to the types of their defaults.

    Attributes:
        claims: The paper's claims by id, each with its ``printed`` text, ``value`` and ``unit``.
        judged: Whether this run tests the paper: default parameters, and real data.
        simulating: While true, every figure and table is marked as simulated, in its file too.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        notebook = sources.read_notebook(sources.book_notebook(name))
        known = parameters.defaults(notebook)
        given = {key: namespace[key] for key in known if key in namespace}
        for cell in namespace.get("In", []):
            if cell.startswith("# Parameters\n"):  # papermill's own cell
                given = parameters.assignments(cell) | given
        values = parameters.resolve(given, known)
        namespace.update(values)
        changed = [f"{key} = {value!r}" for key, value in values.items() if value != known[key]]

        self.name = name
        self.claims = load_claims(name)
        self.judged = not changed
        self.simulating = False
        self._label = notebook.metadata.get("wecfit", {}).get("label", "1")
        self._answers: dict[str, Answer] = {}
        self._numbers: dict[str, dict[str, int]] = {"Figure": {}, "Table": {}}
        self._simulated: list[str] = []
        self._values = values
        self._checksums: dict[str, str] = {}
        self._untrue: list[str] = []
        self._banners = ""
        # The banners and the finding open the page, but are known only later.
        for place in ("banners", "finding"):
            empty = {"wecfit": {"book": ""}}
            display({"text/html": ""}, metadata=empty, raw=True, display_id=f"{name}-{place}")
        if changed:
            self._warn(
                "Not the default run.",
                f"This run has {', '.join(changed)}. Its numbers are its own, but the commentary "
                "was written for the defaults"
                + (", and the paper’s claims are not judged." if self.claims else "."),
            )

    def data(self, file: str, paper: str | None = None) -> pd.DataFrame:
        """Read a table of this paper, or of another, from ``data/``."""
        return pd.read_csv(sources.root() / "data" / (paper or self.name) / file)

    def require(self, **least: float) -> None:
        """Refuse a parameter that is below its least value, or an empty list."""
        for name, bound in least.items():
            values = np.atleast_1d(self._values[name])
            if not len(values) or values.min() < bound:
                raise InputError(
                    f"parameter {name!r} must be at least {bound}, not {self._values[name]}"
                )

    def source(self, paths: list[Path]) -> list[Path]:
        """Record the checksums of third-party files, and return their paths."""
        for path in paths:
            self._checksums[f"{path.parent.name}/{path.name}"] = sha256(
                path.read_bytes()
            ).hexdigest()
        return paths

    def simulated(self, reason: str) -> None:
        """Declare that simulated records stand in for missing ones, and how to get those."""
        self.judged, self.simulating = False, True
        self._simulated.append(reason)
        self._warn("Simulated data.", reason)

    def say(self, markdown: str) -> None:
        """Show prose that holds computed numbers."""
        text = _prose(markdown)
        display({"text/markdown": text}, metadata={"wecfit": {"book": text}}, raw=True)

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        caption: str,
        formats: Format | Mapping[str, Format] = ".4g",
        *,
        folded: bool = False,
    ) -> None:
        """Show a numbered table, and offer it as CSV. ``formats`` is for its floats."""
        cells = pd.DataFrame(index=range(len(frame)))
        for column, values in frame.items():
            form = formats.get(str(column), ".4g") if isinstance(formats, Mapping) else formats
            cells[column] = [_text(value, form) for value in values]
        anchor, path = f"table-{name}", f"tables/{self.name}-{name}.csv"
        marked = frame.map(lambda value: isinstance(value, str) and value.endswith(markup.MISMATCH))
        if marked.any(axis=None):
            caption += " A highlighted value does not match ours."
            frame = frame.map(
                lambda v: v.removesuffix(markup.MISMATCH) if isinstance(v, str) else v
            )
        grid, heading = markup.grid(cells), self._caption("Table", name, caption)
        content = to_csv(frame.assign(data="simulated") if self.simulating else frame).encode()
        _show(
            markup.table(anchor, grid, heading, {}, folded),
            markup.table(anchor, grid, heading, {"CSV": path}, folded),
            cells.to_string(index=False).replace(markup.MISMATCH, "*"),
            {path: content},
        )

    def figure(
        self,
        figure: Figure,
        name: str,
        caption: str,
        alt: str,
        panels: Mapping[str, Figure] | None = None,
    ) -> None:
        """Show a numbered figure, and offer it as SVG and PNG, with any ``panels`` as SVG."""
        for drawing in [figure, *(panels or {}).values()] if self.simulating else []:
            stamp(drawing, "Simulated data")
        stem = f"figures/{self.name}-{name}"
        links = {"SVG": f"{stem}.svg", "PNG": f"{stem}.png"}
        files = {path: render(figure, kind.lower()) for kind, path in links.items()}
        for label, panel in (panels or {}).items():
            links[label] = f"{stem}-{label.lower().replace(' ', '-')}.svg"
            files[links[label]] = render(panel, "svg")
        anchor, heading = f"figure-{name}", self._caption("Figure", name, caption)
        inline = f"data:image/png;base64,{b64encode(files[links['PNG']]).decode()}"
        _show(
            markup.figure(anchor, inline, alt, heading, {}),
            markup.figure(anchor, links["SVG"], alt, heading, links),
            alt,
            files,
        )

    def reference(self, kind: str, name: str) -> str:
        """Return the label, such as ``Table 1.3``, of a table or figure that has been shown."""
        if name not in self._numbers[kind]:
            raise unknown(kind.lower(), name, self._numbers[kind])
        return f"{kind} {self._label}.{self._numbers[kind][name]}"

    def contents(self, places: Mapping[str, str]) -> None:
        """Show where each table and figure of the paper is redrawn, or why it is not."""
        self.simulating = False
        frame = pd.DataFrame(places.items(), columns=["In the paper", "Here"])
        self.table(frame, "contents", "Where to find each table and figure of the paper.")

    def answer(
        self,
        claim: str,
        ours: Any,
        *,
        band: Sequence[float] | None = None,
        implied: Sequence[float] | str | None = None,
    ) -> None:
        """Give our value for a claim: a number, a text, or a list of either.

        ``band`` is the range that a random result allows the printed value. ``implied`` is the
        range or text that the paper's other numbers give, which is the evidence for an erratum.
        """
        if claim not in self.claims:
            raise unknown("claim", claim, self.claims)
        if isinstance(ours, list | tuple | np.ndarray):
            ours = ", ".join(map(str, ours)) or "none"
        elif isinstance(ours, np.generic):
            ours = ours.item()
        if isinstance(ours, float) and not math.isfinite(ours):
            raise BuildError(f"the answer to claim {claim!r} is {ours}")
        if implied is not None and not isinstance(implied, str):
            implied = [float(edge) for edge in implied]
        self._answers[claim] = Answer(ours, None if band is None else [*map(float, band)], implied)

    def printed(self, claim: str) -> str:
        """Return a printed value for a table, where it is highlighted if our answer differs."""
        given = self._answers.get(claim) if self.judged else None
        differs = given and judge(self.claims[claim], given) in {"erratum", "differs"}
        return self.claims[claim].printed + (markup.MISMATCH if differs else "")

    def ours(self, claim: str) -> str:
        """Return our answer as the ledger spells it: like the paper, with one more digit."""
        return spell(self.claims[claim], self._answers[claim].ours)

    def ledger(self) -> pd.DataFrame:
        """Return the ledger as it stands, indexed by claim."""
        rows = score(self.name, self.claims.values(), self._answers, self.judged)
        return rows.set_index("id", drop=False)

    def check(self, holds: bool, statement: str) -> None:
        """Fail the build if a statement of the commentary does not hold in the default run."""
        if self.judged and not holds:
            self._untrue.append(statement)
            self._warn("The commentary does not hold:", statement)

    def close(self, finding: str) -> None:
        """Put the finding at the top of the page, show the ledger, and hand both to the build."""
        ledger, self.simulating = self.ledger(), False
        if self.claims:
            columns = ["id", "source", "quantity", "printed", "ours", "verdict"]
            caption = f"All {len(ledger)} claims: {tally(ledger)}."
            self.table(ledger[columns], "claims", caption, folded=True)
        if unexpected := surprises(self.claims, ledger):
            self._warn("Unexpected verdicts.", "; ".join(unexpected))
        text = _prose(finding)
        outcome = {
            "name": self.name,
            "finding": text,
            "judged": self.judged,
            "simulated": self._simulated,
            "parameters": self._values,
            "checksums": self._checksums,
            "untrue": self._untrue,
            "answers": {claim: asdict(answer) for claim, answer in self._answers.items()},
        }
        self._fill("finding", {"text/markdown": text}, book=text, outcome=outcome)

    def _caption(self, kind: str, name: str, caption: str) -> str:
        numbers = self._numbers[kind]
        numbers.setdefault(name, len(numbers) + 1)
        label = " Simulated data." if self.simulating else ""
        return f"<strong>{self.reference(kind, name)}.{label}</strong> {escape(caption)}"

    def _warn(self, heading: str, text: str) -> None:
        self._banners += markup.banner(heading, text)
        self._fill("banners", {"text/html": self._banners}, book=self._banners)

    def _fill(self, place: str, data: dict[str, str], **record: Any) -> None:
        update_display(
            data, metadata={"wecfit": record}, raw=True, display_id=f"{self.name}-{place}"
        )


def _show(html: str, book: str, plain: str, files: Mapping[str, bytes]) -> None:
    encoded = {path: b64encode(content).decode() for path, content in files.items()}
    metadata = {"wecfit": {"book": book, "files": encoded}}
    display({"text/html": html, "text/plain": plain}, metadata=metadata, raw=True)


def _prose(markdown: str) -> str:
    return re.sub(r"(?<=\s)-(?=\d)", "−", dedent(markdown).strip())


def _text(value: Any, form: Format) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, float | np.floating):
        return format(value, form) if isinstance(form, str) else form(value)
    return str(value)
