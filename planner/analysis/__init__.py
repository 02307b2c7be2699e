"""Outages, trade-off curves and comparisons."""
