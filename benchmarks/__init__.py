"""Benchmarks beside LattE, Normaliz and barvinok. Run ``python -m benchmarks --help``."""
