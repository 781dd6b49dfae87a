"""Exact numbers, matrices and linear algebra. Nothing here gives a verdict."""
