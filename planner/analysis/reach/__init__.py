"""Service areas: the places within a limit of one open site, and of two."""
