"""The side graph, its linear contigs, and a loader for each source."""
