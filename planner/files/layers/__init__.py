"""Demand points and sites from a table: which column is which, and what its cells mean."""
