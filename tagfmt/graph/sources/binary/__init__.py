"""Our own form of a graph, which opens at once."""
