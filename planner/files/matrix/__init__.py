"""The user's own origin-destination matrix, long or wide."""
