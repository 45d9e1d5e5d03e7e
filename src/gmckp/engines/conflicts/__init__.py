"""Branch and bound on bitsets, for items with dense conflicts."""
