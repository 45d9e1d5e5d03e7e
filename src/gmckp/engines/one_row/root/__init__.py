"""Kernels for the root of one row: the price search, and the grade of each item."""
