"""The rules, one file for each kind. `rule.py` says what they have in common."""
