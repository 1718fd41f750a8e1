"""Parallelepipeds, and the functions that they give."""
