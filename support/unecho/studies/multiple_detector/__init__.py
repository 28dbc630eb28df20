"""A study of a neural multiple detector, made with NASA's NETS system."""
