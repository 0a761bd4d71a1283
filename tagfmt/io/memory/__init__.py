"""What compiled code reads and writes bytes with: spans, buffers, arenas and tables of names."""
