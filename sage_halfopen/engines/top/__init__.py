"""
The highest coefficients of a sum over lattice points, without the rest of the function.

Each method gives a coefficient as an expression in sums of low dimension. ``automatic_sums``
decides whether that is cheaper than the whole function.
"""
