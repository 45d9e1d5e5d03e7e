"""The compiled engine for one row: the root, then rounds of the tree and the program."""
