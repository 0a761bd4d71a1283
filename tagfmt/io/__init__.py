"""Bytes in memory, in files and in order, and the threads that work on them."""
