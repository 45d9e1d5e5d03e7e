"""The standard form that the engines take (integers, least cost, a demand), and the way back."""
