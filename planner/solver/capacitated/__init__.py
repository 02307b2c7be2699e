"""The search under capacities: knapsacks bound each set of sites, and annealing assigns the points."""
