"""The map: data in, signals out. It never edits a study."""
