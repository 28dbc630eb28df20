"""Surface waves in land shots."""
