"""FASTQ, as an output."""
