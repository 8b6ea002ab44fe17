"""Validation cases, published data and the validation report."""
