"""Finite-element and limit analysis of soil, anchors and geosynthetics."""
