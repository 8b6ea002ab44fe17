"""Staged elastoplastic analysis, followed to a plateau."""

from agsfem.analyses.elastoplastic.analysis import analyse

__all__ = ["analyse"]
