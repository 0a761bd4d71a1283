"""A folder for each format of alignments. table.py lists them."""
