"""What is worked out from alignments, or made up: validation, scoring and simulation."""
