"""Networks that the user trains on examples of the answer."""
