"""OpenStreetMap: extracts, downloads, and what the tags mean."""
