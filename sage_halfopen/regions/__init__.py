"""Regions that move with ``t``, as plain data, and their geometry. They sum nothing."""
