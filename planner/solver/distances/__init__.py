"""How the algorithms read the distances between demand points and sites."""
