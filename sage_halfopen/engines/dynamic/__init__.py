"""
The engine ``'dynamic'``: counts in small dilates, one coordinate at a time, then interpolation.

It has three methods. ``partial_sums`` merges equal states, and needs only the rows. ``projection``
lifts points through the shadows of the polytope, and does not mind its coefficients.
``character_sums`` detects equations by roots of unity, and needs no memory.
"""
