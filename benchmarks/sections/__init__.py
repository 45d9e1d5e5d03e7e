"""The sections of the pages. Each has a `report(options)` that measures, and returns its text."""
