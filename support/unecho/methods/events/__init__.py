"""Picked reflection events: their attributes, their classes and their removal."""
