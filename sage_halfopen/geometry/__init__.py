"""The classes and functions that users call, with a folder for each kind of region."""
