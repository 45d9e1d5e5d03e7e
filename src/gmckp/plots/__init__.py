"""Pictures of a frontier and of an explanation, on matplotlib's axes."""
