"""Reads drawn from a graph, with their true alignments."""
