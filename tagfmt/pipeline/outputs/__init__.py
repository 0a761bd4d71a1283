"""Sorting, merging, compressing, writing and indexing."""
