"""
How work is run, whatever the work is.

This folder owns the form of the kernels, the table of costs, budgets, limits, progress, interrupts,
the choice among engines, and executors. It knows no mathematics.
"""
