"""Lagrangian relaxation of the assignment rows, the volume algorithm, and branch and bound."""
