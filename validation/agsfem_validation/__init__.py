"""Validation cases, the published data behind them, and the report of `agsfem validate`."""

from agsfem_validation._case import case
from agsfem_validation._estimate import Estimate, estimate
from agsfem_validation._notebook import Notebook
from agsfem_validation._published import published

__all__ = ["Estimate", "Notebook", "case", "estimate", "published"]
