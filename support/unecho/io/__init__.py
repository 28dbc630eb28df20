"""Seismic files, text tables and the registry of public field data."""
