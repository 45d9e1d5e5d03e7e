"""Problems in and out: tables, JSON, benchmark files and other solvers' models."""
