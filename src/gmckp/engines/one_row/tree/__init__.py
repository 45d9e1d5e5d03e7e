"""Kernels for Won and Chung's branch and bound."""
