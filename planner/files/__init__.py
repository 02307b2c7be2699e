"""Readers, writers and the study file."""
