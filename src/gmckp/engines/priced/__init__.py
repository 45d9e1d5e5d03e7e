"""Branch and bound on a Lagrangian relaxation: some rows are priced, and the rest kept."""
