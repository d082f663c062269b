"""NIST's Statistical Reference Datasets for linear regression, doi:10.18434/T43G6C."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wecfit.errors import InputError
from wecfit.io.datasets import locate
from wecfit.io.text import read_bytes

URL = "https://www.itl.nist.gov/div898/strd/lls/data/LINKS/DATA/{name}.dat"


class Certified(NamedTuple):
    """A regression problem with its known solution and classical standard errors."""

    inputs: NDArray[np.float64]
    target: NDArray[np.float64]
    coefficients: NDArray[np.float64]
    standard_errors: NDArray[np.float64]


def load_nist(name: str) -> Certified:
    """Find or download a set such as ``"Filip"``, and read it."""
    return _read(locate([f"nist/{name}.dat"], URL.format(name=name), _read))


def _read(path: Path) -> Certified:
    text = read_bytes(path).decode("ascii", errors="replace")
    span = re.search(r"Data\s+\(lines (\d+) to (\d+)\)", text)
    certified = re.findall(r"^\s*B\d+\s+(\S+)\s+(\S+)\s*$", text, re.MULTILINE)
    if not span or not certified:
        raise InputError(f"{path}: is not a NIST reference data set")
    first, last = map(int, span.groups())
    try:
        data = np.array([line.split() for line in text.splitlines()[first - 1 : last]], float)
        solution = np.array(certified, float)
    except ValueError:
        raise InputError(f"{path}: has a damaged number or row") from None
    if len(data) != last - first + 1:
        raise InputError(f"{path}: is cut short before line {last}")
    return Certified(data[:, 1:], data[:, 0], *solution.T)
