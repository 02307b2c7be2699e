"""The .plan file. docs/study-file.md describes it."""
