"""Keating, Sun, Pan and Innanen (2015), Nonstationary L1 adaptive subtraction."""
