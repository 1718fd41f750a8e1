"""Sums of weights over regions: the interface, the choice, and a folder for each algorithm."""
