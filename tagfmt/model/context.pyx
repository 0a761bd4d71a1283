"""Makes the Tally enumeration of context.pxd visible to Python."""
