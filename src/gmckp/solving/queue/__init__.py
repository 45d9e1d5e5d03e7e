"""A queue of whole searches, for totals, caps and the k best."""
