"""Surveys of the periods over families of parallelepipeds, for the paper's Conjecture 1."""
