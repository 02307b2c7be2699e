"""The methods ``auto`` and ``exact``: which algorithm runs when."""
