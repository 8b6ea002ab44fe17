"""Parametric problems: parameters in, a model out."""
