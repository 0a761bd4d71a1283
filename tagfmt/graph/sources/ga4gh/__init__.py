"""The bake-off's own format: an SQLite database or its dump, beside FASTA files."""
