"""Reports, built from finished runs alone."""
