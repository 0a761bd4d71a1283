"""Figures on one aligner's output, and on several against the truth."""
