"""Exact numbers: single ones, columns of them, and their sums."""
