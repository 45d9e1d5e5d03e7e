"""The build backend: setuptools, with a compiler for the kernels on every machine."""
