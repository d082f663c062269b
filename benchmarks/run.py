"""Run each job beside its peer, on one thread each, and write the tables of the book's page."""

import argparse
import os
import platform
import re
from pathlib import Path

# Before NumPy and Capytaine start their threads.
os.environ.update(
    dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
)

import jobs
import scaling

from wecfit.compendium.provenance import versions

PAGE = Path(__file__).parents[1] / "book" / "speed.md"
RACES = [
    (jobs.elimination, "Backward elimination with HC3, 100,000 × 50", "a statsmodels loop", 20),
    (jobs.marquardt, "One Levenberg–Marquardt step, 4-15-1, 2,756 rows", "SciPy's `lm`", 8),
    (jobs.evolution, "One GEP generation, 25 × 6 genes, 3,937 rows", "geppy", 5),
    (jobs.hydrodynamics, "100 bodies × 52 frequencies", "Capytaine, 640 panels", 100),
    (jobs.reading, "Reading a year of ten-minute NDBC rows", "bare `pandas.read_csv`", 0.5),
]


def duration(seconds: float) -> str:
    """Spell a time to two or three digits."""
    value, unit = (seconds, "s") if seconds >= 0.1 else (1000 * seconds, "ms")
    return f"{value:.{3 if value >= 10 else 2}g}&nbsp;{unit}"


def hardware() -> str:
    """Describe the machine and the software."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    software = ", ".join(f"{name} {number}" for name, number in versions()[:7] if name != "wecfit")
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {software}"


def main() -> None:
    """Print the tables, and with ``--write`` put them on the page."""
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=[job.__name__ for job, *_ in RACES] + ["scaling"])
    choice.add_argument("--write", action="store_true", help="update book/speed.md")
    options, lines = parser.parse_args(), []

    def say(line: str) -> None:
        print(line.replace("&nbsp;", " "), flush=True)
        lines.append(line)

    say(f"Measured on: {hardware()}.\n")
    say("| Job | Ours | Peer | Times as fast | Target | Answers |\n|---|--:|---|--:|--:|---|")
    for job, name, peer, target in RACES:
        if options.only in (None, job.__name__):
            race = job()
            ratio = race.peer / race.ours
            goal = f"{target}" + ("" if ratio >= target else " (missed)")
            times = f"{duration(race.ours)} | {peer}: {duration(race.peer)}"
            say(f"| {name} | {times} | **{ratio:.3g}** | {goal} | {race.agreement} |")
    if options.only in (None, "scaling"):
        say("\n| Job | Rows | Time | Peak memory | Time, 10 × rows | Peak memory, 10 × rows |")
        say("|---|--:|--:|--:|--:|--:|")
        for name, (prepare, rows) in scaling.CASES.items():
            sizes = [scaling.measure(prepare, rows * factor) for factor in (1, 10)]
            cells = " | ".join(f"{duration(seconds)} | {peak:.0f} MB" for seconds, peak in sizes)
            say(f"| {name} | {rows:,} | {cells} |")
    if options.write:
        before, _, after = re.split(
            r"(?m)^% (?:Begin|End) the output of make bench\.\n", PAGE.read_text("utf-8")
        )
        tables = "% Begin the output of make bench.\n\n" + "\n".join(lines)
        PAGE.write_text(f"{before}{tables}\n\n% End the output of make bench.\n{after}", "utf-8")


if __name__ == "__main__":
    main()
