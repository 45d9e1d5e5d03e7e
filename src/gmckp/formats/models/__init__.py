"""Problems as linear models: the arguments of scipy.optimize.milp, and MPS and LP files."""
