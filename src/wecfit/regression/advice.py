"""A model in plain words: its equation, a verdict on each assumption, and its suspect rows."""

import numpy as np
import pandas as pd
from scipy import stats

from wecfit.regression.fit import LinearFit, solve, two_sided
from wecfit.regression.problem import Problem
from wecfit.regression.procedure import StepwiseResult

_SCATTER = {
    "homoscedastic": ("No sign of a problem", ""),
    "negligible": (
        "The scatter varies a little",
        "Keep the robust standard errors. Weights would gain little.",
    ),
    "significant": (
        "The scatter varies",
        "Use a weighted fit, or model the logarithm of the target.",
    ),
}


def equation(result: StepwiseResult, target: str) -> str:
    """Write the model out, with six significant digits."""
    parts = [
        f"{'−' if value < 0 else '+'} {abs(value):.6g}" + ("" if term == "1" else f" × {term}")
        for term, value in zip(result.terms, result.fit.coefficients, strict=True)
    ]
    return f"{target} = " + " ".join(parts).removeprefix("+ ").replace(
        "− ", "−", parts[0][0] == "−"
    )


def assumptions(result: StepwiseResult) -> pd.DataFrame:
    """Return a verdict on each assumption, its p-value, and what to do about it."""
    found, fit, rows = result.diagnostics, result.fit, []
    skipped = dict(found.skipped)

    def judge(question: str, p: float | None, fault: str, advice: str, why: str = "") -> None:
        if p is None:
            rows.append((question, f"Not tested: {why}", np.nan, ""))
        elif p <= found.alpha:
            rows.append((question, fault, p, advice))
        else:
            rows.append((question, "No sign of a problem", p, ""))

    question = "The terms explain the target"
    if found.f_test is None:
        judge(question, None, "", "", skipped["f_test"])
    elif found.f_test.p_value <= found.alpha:
        rows.append((question, "Yes", found.f_test.p_value, ""))
    else:
        advice = "Do not use this model. Try other inputs or terms, or measure more."
        rows.append((question, "No better than the mean", found.f_test.p_value, advice))
    untestable = "the fit is exact" if fit.exact else "too few rows or levels"
    judge(
        "The shape of the model suits the data",
        _curvature(fit),
        "A bend is missing",
        "Add squares, products or higher powers (--terms), or transform the target.",
        untestable,
    )
    judge(
        "The mean error is zero",
        getattr(found.nullity, "p_value", None),
        "The errors are biased",
        "Give the model a constant term.",
        skipped.get("nullity", ""),
    )
    if scatter := found.heteroscedasticity:
        verdict, advice = _SCATTER[scatter.outcome]
        if fit.weights is not None:
            advice = "Done: the fit is weighted. Expect wider errors where the scatter is larger."
        rows.append(("The scatter is the same everywhere", verdict, scatter.p_value, advice))
    else:
        judge("The scatter is the same everywhere", None, "", "", skipped["heteroscedasticity"])
    judge(
        "The errors are normal",
        getattr(found.normality, "p_value", None),
        "The errors are not normal",
        "Check the suspect rows. With few rows, treat the p-values as rough.",
        skipped.get("normality", ""),
    )
    judge(
        "The rows are independent",
        _serial(fit),
        "Neighbouring rows err alike",
        "Look for drift or a missing input. The errors and scores are too good; validate on "
        "whole runs.",
        untestable,
    )
    return pd.DataFrame(rows, columns=["assumption", "verdict", "p_value", "advice"])


def suspects(result: StepwiseResult) -> pd.DataFrame:
    """List the rejected rows, and retained ones that are extreme at 1% or move the fit a lot.

    ``error`` is the measurement less its prediction by a fit without it.
    """
    fit, everything = result.fit, result._problem.with_terms(result.terms)
    rejected = np.isin(everything.rows, result.outliers)
    errors = pd.Series(everything.target - everything.matrix @ fit.coefficients, everything.rows)
    reasons = pd.Series(np.where(rejected, "rejected as an outlier", ""), everything.rows)
    if not fit.exact and fit.dof > 1:
        errors[fit.rows] = fit.predicted_residuals
        cook = (fit._weigh(fit.predicted_residuals) / fit.sigma) ** 2 * fit.leverage / fit.rank
        extreme = two_sided(fit.studentised_residuals, fit.dof - 1) < 0.01
        words = ["large error; moves the fit", "large error", "moves the fit"]
        reasons[fit.rows] = np.select([extreme & (cook > 0.5), extreme, cook > 0.5], words, "")
    table = pd.DataFrame({"measured": everything.target, "error": errors, "reason": reasons})
    return table[reasons != ""].rename_axis("row")


def _curvature(fit: LinearFit) -> float | None:
    """Ramsey's RESET: does the square of the fitted values add to the model?"""
    if fit.exact or fit.dof < 3 or np.ptp(fit.fitted) <= fit._noise:
        return None
    base, square = fit._problem, stats.zscore(fit.fitted) ** 2
    matrix = np.column_stack([base.matrix, square])
    wider = Problem(matrix, base.target, (*base.terms, ""), base.rows, "default")
    refit = solve(wider, fit.covariance_type, fit.weights)
    return None if "" in refit.aliased or refit._isolated().any() else float(refit.p_values[-1])


def _serial(fit: LinearFit) -> float | None:
    """Test the correlation of each residual with the next, against a positive one."""
    if fit.exact or fit.dof < 10:
        return None
    errors = fit._weigh(fit.residuals)
    return float(stats.norm.sf(errors[1:] @ errors[:-1] / (errors @ errors) * np.sqrt(fit.n)))
