"""A folder for each format of graph. table.py lists them."""
