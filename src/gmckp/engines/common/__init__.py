"""What every engine shares: the watch, the tuning, and the arithmetic of the kernels."""
