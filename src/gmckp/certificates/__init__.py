"""Certificates in the VIPR format: what they state, the prover, and the checker."""
