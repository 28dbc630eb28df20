"""Every method on the same gathers, with known answers."""
