"""What a user gets back: the Result, and its summary."""
