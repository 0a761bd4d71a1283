"""Taking records through the canonical fragment, from a decoder to an encoder."""
