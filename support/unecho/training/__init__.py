"""The random records on which the shipped networks are trained, and their training."""
