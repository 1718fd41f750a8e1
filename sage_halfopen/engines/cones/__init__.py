"""The cones, ``algorithm='cones'``: Brion's theorem and Barvinok's decomposition."""
