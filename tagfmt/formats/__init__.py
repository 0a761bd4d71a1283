"""File formats: framing, headers, and a parser and writer for each kind of record."""
