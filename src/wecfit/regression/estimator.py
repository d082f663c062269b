"""The stepwise procedure behind scikit-learn's interface."""

from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from wecfit.errors import InputError
from wecfit.regression.fit import Covariance
from wecfit.regression.problem import Floats, Mode, as_matrix
from wecfit.regression.procedure import stepwise
from wecfit.regression.selection import Placement


class StepwiseRegressor(RegressorMixin, BaseEstimator):
    """A linear model that selects its terms, and can reject outliers and reweight its rows.

    Everything happens inside ``fit``, so cross-validating this estimator scores the whole
    procedure. The parameters are those of :func:`wecfit.regression.stepwise`, with
    ``random_state`` for its ``seed``.

    Attributes:
        terms_: The selected terms, spelt ``1``, ``K``, ``K^2`` and ``K*B``.
        coef_: Their coefficients. The constant is a term like any other.
        standard_errors_: Their standard errors.
        aliased_: The candidates that are combinations of earlier ones.
        inlier_mask_: ``False`` for each training row that was rejected as an outlier.
        result_: The whole :class:`~wecfit.regression.StepwiseResult`.
    """

    def __init__(
        self,
        terms: str | Sequence[str] = "linear",
        *,
        select: bool = True,
        outliers: Placement = "none",
        reweight: bool | None = None,
        alpha: float = 0.05,
        covariance: Covariance = "hc3-scaled",
        mode: Mode = "default",
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.terms = terms
        self.select = select
        self.outliers = outliers
        self.reweight = reweight
        self.alpha = alpha
        self.covariance = covariance
        self.mode = mode
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Select and fit the model."""
        if y is None:
            raise InputError("fit requires y to be passed, but the target y is None")
        values = self._checked(X, reset=True)
        options = self.get_params()
        seed = options.pop("random_state")
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        inputs = pd.DataFrame(values, columns=getattr(self, "feature_names_in_", None))
        result = stepwise(inputs, column_or_1d(y, warn=True), seed=int(seed), **options)
        self.result_ = result
        self.terms_ = list(result.terms)
        self.coef_ = result.fit.coefficients
        self.standard_errors_ = result.fit.standard_errors
        self.aliased_ = list(result.aliased)
        self.inlier_mask_ = ~np.isin(np.arange(1, len(values) + 1), result.outliers)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """Predict the target."""
        check_is_fitted(self, "result_")
        return self.result_.predict(self._checked(X, reset=False))

    def _checked(self, X: ArrayLike, reset: bool) -> Floats:
        if reset and isinstance(X, pd.DataFrame):
            as_matrix(X, "input")  # Names the column at fault, which scikit-learn does not.
        # NaN and inf are left to the library, whose message names the rows.
        return validate_data(self, X, reset=reset, dtype=np.float64, ensure_all_finite=False)
