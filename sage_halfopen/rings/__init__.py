"""
The rings of step polynomials and real quasi-polynomials.

An element is a sum of scalars times functions with rational values (``parts``). Each such
function is a lazy expression (``nodes``, ``combinations``) that answers for its behaviour near
a point (``germs``). Equality, periods and pieces are all read off those answers.
"""
