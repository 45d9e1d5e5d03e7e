"""Tables, from any source, to the keywords of a Problem."""
