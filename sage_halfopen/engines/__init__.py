"""The engines: numbers in, plain data out. Nothing here knows of the rings or the geometry."""
