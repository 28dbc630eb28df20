"""Lira Fontes (2024), Machine Learning alternative to sparseness."""
