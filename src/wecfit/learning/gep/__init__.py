"""Gene expression programming (Ferreira 2001)."""

from wecfit.learning.gep.estimator import GEPRegressor

__all__ = ["GEPRegressor"]
