"""Sage's parents and elements for the functions: their methods, conversions and printing."""
