"""The compiled engine for many rows, and for the k best. `driver` reads as its outline."""
