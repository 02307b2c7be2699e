"""Demand points, sites and distance tables, from the files that planners keep."""
