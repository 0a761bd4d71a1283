"""FASTA: each record is a sequence and a contig, and there are no joins."""
