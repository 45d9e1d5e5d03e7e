"""The compiled engine for many rows that bind: a sparse dual simplex, cuts, and a tree."""
