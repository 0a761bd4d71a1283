"""GFA 1.0, GFA 1.1 and rGFA."""
