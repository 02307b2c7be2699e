"""Demand points and candidate sites made from a network."""
