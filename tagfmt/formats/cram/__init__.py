"""CRAM, which samtools turns into BAM and back."""
