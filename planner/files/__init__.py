"""Readers, writers, the study file and the report."""
