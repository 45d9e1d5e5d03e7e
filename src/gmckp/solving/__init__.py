"""A problem to an exact answer: options, rounding and its repair, reasons for infeasibility."""
