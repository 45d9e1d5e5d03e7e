"""A standard form to its optimum, under a watch. `search` picks the engine.

The engines know no file, label or sense, and print nothing.
"""
