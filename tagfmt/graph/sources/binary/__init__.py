"""Our own form of a graph, which opens at once."""

BINARY_MAGIC = b"TAGGRAPH"
