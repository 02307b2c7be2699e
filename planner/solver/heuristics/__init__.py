"""Good plans without a proof: construction, local search and tabu search."""
