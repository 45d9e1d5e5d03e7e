"""What a user states: the Problem, its rules, labels and counts, and its bare numbers."""
