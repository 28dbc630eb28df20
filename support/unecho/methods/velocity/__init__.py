"""Stacking velocities, picked among multiples."""
