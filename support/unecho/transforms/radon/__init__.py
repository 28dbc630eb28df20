"""Radon operators: sums along lines, parabolas and hyperbolas, and their adjoints."""
