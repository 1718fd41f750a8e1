"""
Functions of a real variable as lazy expressions, and what is read off them.

A function is a sum of scalars times ``components`` with rational values. Each is an expression
(``nodes``, ``combinations``) that gives its local polynomial at any point. Equality, periods,
pieces and integrals all follow from those.
"""
