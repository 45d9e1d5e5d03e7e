"""Greedy selections and local search, which find good selections and prove nothing."""
