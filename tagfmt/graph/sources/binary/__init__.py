"""Our own form of a graph, which opens at once. docs/reference/stored.md has the layout."""

import struct

BINARY_MAGIC = b"TAGGRAPH"
VERSION = 2
HEAD = struct.Struct("<8sI4x")  # the magic and the version
TAIL = struct.Struct("<IQ")  # the directory's CRC and size
ALIGNMENT = 8
