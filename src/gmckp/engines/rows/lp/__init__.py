"""The linear relaxation of a node: a dual simplex with generalized upper bounds."""
