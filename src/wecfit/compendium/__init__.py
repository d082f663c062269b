"""The ledger of claims, the running of notebooks and the building of the book."""

from wecfit.compendium.chapter import Chapter
from wecfit.compendium.report import Report

__all__ = ["Chapter", "Report"]
