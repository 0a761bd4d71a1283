"""Paths, CIGARs, alignments, fragments and their canonical form."""
