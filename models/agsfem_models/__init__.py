"""Closed-form models, one module per subject. Units are m, kN, kPa and degrees."""
