"""Imported only inside a function."""

PLACE = b"Caf\xe9"
