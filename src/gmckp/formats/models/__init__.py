"""Whole problems: JSON, MPS, LP, scipy.optimize.milp and the benchmark files."""
