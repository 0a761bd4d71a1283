"""BAM: the records of SAM in binary."""
