"""A checked regression problem: the one place where arrays from callers are validated."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from wecfit.errors import InputError, counted, listing, naming, unknown

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mode = Literal["default", "paper"]

# Beyond these magnitudes, sums of squares leave the range of a double.
_LARGEST = 1e140


@dataclass(frozen=True, eq=False)
class Problem:
    """A design matrix and its target, with the names of the columns and numbers of the rows."""

    matrix: Floats
    target: Floats
    terms: tuple[str, ...]
    rows: Integers
    mode: Mode

    def with_terms(self, terms: Sequence[str]) -> Self:
        """Keep these columns."""
        if tuple(terms) == self.terms:
            return self
        columns = [self.terms.index(term) for term in terms]
        return replace(self, matrix=self.matrix[:, columns], terms=tuple(terms))

    def without_rows(self, rows: Sequence[int]) -> Self:
        """Leave out the rows with these numbers."""
        if not len(rows):
            return self
        keep = ~np.isin(self.rows, rows)
        return replace(
            self, matrix=self.matrix[keep], target=self.target[keep], rows=self.rows[keep]
        )

    @property
    def constant(self) -> str | None:
        """The first term that takes one value, other than zero, in every row."""
        first = self.matrix[0]
        for column in np.flatnonzero((first != 0) & (first == self.matrix[-1])):
            if np.all(self.matrix[:, column] == first[column]):
                return self.terms[column]
        return None


def make_problem(
    design: ArrayLike, target: ArrayLike, mode: Mode, rows: ArrayLike | None = None
) -> Problem:
    """Check a design and a target, and copy them into a problem."""
    if mode not in get_args(Mode):
        raise unknown("mode", mode, get_args(Mode))
    matrix, terms, numbers = as_matrix(design, "term", rows)
    values = as_vector(target, "the target", numbers)
    n, p = matrix.shape
    if n <= p:
        raise InputError(
            f"too few rows: {counted(n, 'sample')} cannot support {counted(p, 'term')}; "
            f"at least {p + 1} rows are needed, and {2 * p} or more are advised"
        )
    if not matrix.any():
        raise InputError("every term is zero in every row")
    require_variation(values)
    sizes = [*np.abs(matrix).max(axis=0), np.abs(values).max()]
    for label, size in zip([*(f"term {t!r}" for t in terms), "the target"], sizes, strict=True):
        if size and not 1 / _LARGEST < size < _LARGEST:
            raise InputError(f"{label} has values of size {size:.0e}; express it in other units")
    for array in (matrix, values, numbers):
        array.flags.writeable = False
    return Problem(matrix, values, terms, numbers, mode)


def as_matrix(
    table: ArrayLike, kind: str, rows: ArrayLike | None = None
) -> tuple[Floats, tuple[str, ...], Integers]:
    """Return a finite copy of a table, with its column names and row numbers.

    Columns without names are called ``x1``, ``x2``, and so on.
    """
    if isinstance(table, pd.Series):
        table = table.to_frame("x1" if table.name is None else table.name)
    labels = list(table.columns) if isinstance(table, pd.DataFrame) else []
    named = any(isinstance(label, str) for label in labels)
    if named:
        if repeated := [name for name, count in Counter(map(str, labels)).items() if count > 1]:
            raise InputError(f"repeated {kind} name: {listing(repeated)}")
        frame = pd.DataFrame(table)
        matrix = np.column_stack([_floats(frame[c], f"{kind} {c!r}") for c in labels])
    else:
        matrix = _floats(table, f"the table of {kind}s")
    if matrix.ndim == 1:
        matrix = matrix[:, None]
    if matrix.ndim != 2 or matrix.shape[1] == 0:
        raise InputError(f"the {kind}s must form rows and columns, not shape {matrix.shape}")
    n, p = matrix.shape
    names = tuple(map(str, labels)) if named else tuple(f"x{j + 1}" for j in range(p))
    numbers = np.arange(1, n + 1) if rows is None else np.array(rows)
    if numbers.shape != (n,) or numbers.dtype.kind not in "iu" or len(np.unique(numbers)) != n:
        raise InputError(f"rows must hold {n} distinct whole numbers, one for each row")
    for column in np.flatnonzero(~np.isfinite(matrix).all(axis=0)):
        require_finite(matrix[:, column], f"{kind} {names[column]!r}", numbers)
    return matrix, names, numbers.astype(np.int64)


def as_vector(values: ArrayLike, label: str, rows: Integers) -> Floats:
    """Return a finite copy of one value a row."""
    vector = _floats(values, label)
    if vector.shape not in {(len(rows),), (len(rows), 1)}:
        raise InputError(
            f"{label} must hold one value for each of the {len(rows)} rows, "
            f"but its shape is {vector.shape}"
        )
    require_finite(vector.ravel(), label, rows)
    return vector.ravel()


def require_finite(values: Floats, label: str, rows: Integers) -> None:
    """Refuse NaN and infinity, naming the rows."""
    if len(bad := rows[~np.isfinite(values)]):
        raise InputError(f"{label} is not finite (NaN or inf) in {naming('row', bad)}")


def require_variation(target: Floats, when: str = "") -> None:
    """Refuse a target that is constant, to rounding."""
    if np.ptp(target) <= 4 * np.finfo(float).eps * np.abs(target).max():
        raise InputError(
            f"the target is constant ({target[0]:g} in every row){when}, "
            "so there is nothing to explain"
        )


def require_level(value: float, name: str) -> None:
    """Refuse a significance level or a rate outside (0, 1)."""
    if not isinstance(value, float | np.floating) or not 0 < value < 1:
        raise InputError(f"{name} must lie between 0 and 1, not {value!r}")


def require_count(value: int, name: str, least: int = 1) -> None:
    """Refuse anything but a whole number that is large enough."""
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def _floats(values: ArrayLike, label: str) -> Floats:
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "") in {"m", "M"}:
        raise InputError(f"{label} holds dates or times; convert them to numbers first")
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    try:
        return check_array(
            values,
            dtype=np.float64,
            copy=True,
            ensure_2d=False,
            ensure_all_finite=False,
            ensure_min_samples=0,
            ensure_min_features=0,
        )
    except (TypeError, ValueError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{label} must hold real numbers: {cause}") from None
