"""Kernels for the core, which the tree and the dynamic program both search."""
