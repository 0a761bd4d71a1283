"""Bringing the records of each fragment together."""
