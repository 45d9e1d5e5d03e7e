"""Searches for good selections, which prove nothing."""
