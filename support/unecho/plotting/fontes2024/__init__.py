"""Figures for the notebooks on Lira Fontes's thesis."""
