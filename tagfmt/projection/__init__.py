"""Between linear records and graph alignments."""
