"""Picking the first break of each trace."""
