"""Where released notebooks find the training family, which is in :mod:`unecho.training`."""
