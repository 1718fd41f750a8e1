"""Parallelepipeds and polytopes, and the functions that they give."""
