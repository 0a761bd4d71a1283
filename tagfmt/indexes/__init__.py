"""Indexes of sorted files, and reading the parts of a file that they point to."""
