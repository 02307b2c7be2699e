"""Snapping, shortest paths and origin-destination matrices."""
