"""Surface multiples of a 2-D line, predicted from its own shots."""
