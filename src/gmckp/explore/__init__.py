"""Questions that take many searches: totals and caps, the k best, and the frontier."""
