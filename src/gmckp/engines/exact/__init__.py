"""Won and Chung's method in exact Python: candidate ratios, basis, relaxation and tree."""
