"""Presolve, trees and heuristics, which take turns on one problem and share what they find."""
