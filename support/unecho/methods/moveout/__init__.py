"""Multiples told from primaries by their moveout."""
