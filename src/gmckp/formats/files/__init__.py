"""Bytes and text: opening, decoding, numerals and saving."""
