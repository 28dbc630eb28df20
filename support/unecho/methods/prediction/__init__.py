"""Multiples predicted from the data, and their subtraction."""
