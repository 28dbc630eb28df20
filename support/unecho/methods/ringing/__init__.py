"""Reverberation in the water layer: detecting it, and deconvolving it."""
