"""The dynamic program: kernels for a core, and `pareto` for a whole frontier."""
