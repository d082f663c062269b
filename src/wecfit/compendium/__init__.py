"""The ledger of claims, the running of notebooks and the building of the book."""

from wecfit.compendium.chapter import Chapter

__all__ = ["Chapter"]
