"""Neural networks. Importing this package loads torch."""

from unecho.networks.perceptron import Perceptron

__all__ = ["Perceptron"]
