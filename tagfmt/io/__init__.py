"""Bytes in and out: buffers, BGZF, whole-or-nothing files, threads, the external sorter."""
