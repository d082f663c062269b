"""The fast route of the elimination: factor once, and update the fit as each term leaves."""

from typing import Self

import numpy as np
from scipy.linalg.blas import daxpy, dtrmm

from wecfit.arrays import Floats
from wecfit.regression.fit import Covariance, ratio, robust_deviations, two_sided
from wecfit.regression.problem import Problem
from wecfit.regression.rank import MAX_CONDITION, condition

# Beyond these, updates lose the digits that a decision needs, and the SVD takes over.
_LEAST_SLACK, _LEAST_RESIDUAL = 1e-6, 1e-7


class Downdater:
    """A well-conditioned ordinary fit, from which a term can be dropped in O(n p).

    It keeps the rows of the pseudo-inverse, for columns of unit length. The row of a leaving term
    is the part of that column which the others do not span, and so it gives every change.
    """

    def __init__(self, problem: Problem, basis: Floats, root: Floats) -> None:
        """Start from orthonormal rows, and the matrix that turns them into the pseudo-inverse."""
        self.terms = list(problem.terms)
        along = basis @ problem.target
        self._errors = problem.target - along @ basis
        self._errors -= (basis @ self._errors) @ basis
        self._slack = 1 - np.einsum("ij,ij->j", basis, basis)
        self._coefficients, self._normal = root @ along, root @ root.T
        self._least = _LEAST_RESIDUAL * np.linalg.norm(problem.target)
        # In place, so that only one copy of the design is made.
        self._rows = list(dtrmm(1.0, root, basis.T, side=1, trans_a=1, overwrite_b=True).T)

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """Factor a problem, or return ``None`` if it is rank deficient or ill-conditioned."""
        columns, gram = problem.matrix.T, problem.gram
        lengths = np.sqrt(np.diag(gram))
        # In paper mode PCCSV sees the raw columns, so their sizes count too.
        uneven = problem.mode == "paper" and lengths.max() > 1e5 * lengths.min()
        if uneven or (number := condition(gram)) > MAX_CONDITION:
            return None
        factor = np.linalg.inv(np.linalg.cholesky(gram / np.outer(lengths, lengths)))
        basis = (factor / lengths) @ columns
        if number > 100:  # Cholesky QR loses orthogonality as its square; a second round mends it.
            second = np.linalg.inv(np.linalg.cholesky(basis @ basis.T))
            factor, basis = second @ factor, second @ basis
        return cls(problem, basis, factor.T)

    @property
    def reliable(self) -> bool:
        """Whether the fit is far enough from exact, and from a leverage of 1."""
        return bool(self._slack.min() > _LEAST_SLACK and np.linalg.norm(self._errors) > self._least)

    def p_values(self, covariance: Covariance) -> Floats:
        """Return the two-sided t-test of each term."""
        p = len(self.terms)
        dof = len(self._errors) - p
        if covariance == "classical":
            variances = np.diag(self._normal) * (self._errors @ self._errors) / dof
        else:
            deviations = robust_deviations(self._errors, self._slack, covariance, p, dof)
            work, variances = np.empty_like(deviations), np.empty(p)
            for j, row in enumerate(self._rows):
                np.multiply(row, deviations, out=work)
                variances[j] = work @ work
        return two_sided(ratio(self._coefficients, np.sqrt(variances)), dof)

    def drop(self, term: str) -> None:
        """Take a term out."""
        k = self.terms.index(term)
        del self.terms[k]
        leaving, keep = self._rows.pop(k), np.arange(len(self._normal)) != k
        pivot, weight = self._normal[k, k], self._coefficients[k]
        shares = self._normal[keep, k] / pivot
        for row, share in zip(self._rows, shares, strict=True):
            daxpy(leaving, row, a=-share)
        self._errors += leaving * (weight / pivot)
        self._slack += leaving * leaving / pivot
        self._coefficients = self._coefficients[keep] - shares * weight
        self._normal = self._normal[np.ix_(keep, keep)] - np.outer(shares, shares) * pivot
