"""Sums over regions that move with several parameters, as formulas in those."""
