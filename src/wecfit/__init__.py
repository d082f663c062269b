"""Data-driven prediction for wave energy converters."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wecfit.errors import InputError

if TYPE_CHECKING:
    from wecfit.regression.estimator import StepwiseRegressor

__all__ = ["InputError", "StepwiseRegressor", "__version__"]

# Imported on first use, so that `wecfit --help` does not load the scientific stack.
_HOMES = {"StepwiseRegressor": "wecfit.regression.estimator"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("wecfit")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'wecfit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
