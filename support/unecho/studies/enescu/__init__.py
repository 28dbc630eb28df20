"""Enescu, Seismic Data Processing Using Nonlinear Prediction and Neural Networks."""
