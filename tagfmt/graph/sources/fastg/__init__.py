"""FASTG, which is known only so that it does not pass for FASTA."""
