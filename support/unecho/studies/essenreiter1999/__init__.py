"""Essenreiter (1999), Identification and Attenuation of Multiple Reflections."""
