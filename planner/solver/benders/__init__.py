"""The linear relaxation by Benders cuts on GLOP, and branch and cut."""
