"""Neural networks. Importing this package loads torch."""

from unecho.networks.perceptron import Perceptron
from unecho.networks.som import SelfOrganizingMap
from unecho.networks.unet import UNet

__all__ = ["Perceptron", "SelfOrganizingMap", "UNet"]
