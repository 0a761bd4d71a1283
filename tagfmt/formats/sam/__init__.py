"""SAM, and the way between its records and the graph, which BAM and CRAM share."""
