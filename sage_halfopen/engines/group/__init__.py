"""The sweep, ``algorithm='group'``: one pass over the group of a parallelepiped."""
