"""Solids, interfaces, bars and membranes: displacements in, forces and stiffness out."""
