"""Inputs of any compression and encoding, whole-or-nothing outputs, and temporary files."""
