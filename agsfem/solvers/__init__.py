"""Sparse linear and conic back ends."""
