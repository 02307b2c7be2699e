"""Street addresses: how they are written, and where a network has them. ``addresses.py`` is the way in."""
