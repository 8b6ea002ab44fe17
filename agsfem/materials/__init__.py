"""Stress updates, conic forms and reduced strengths: arrays in, arrays out."""
