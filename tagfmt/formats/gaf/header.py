"""GAF's header. vg passes over the lines of SAM in it, which we read back."""

from tagfmt.records.header import Header, as_sam_lines, header_line, version

GAF_VERSION = "Z:1.0"


def declares_gaf(header: Header) -> bool:
    """vg gives the version a type, as an optional field has."""
    return version(header).startswith("Z:")


def gaf_header(source: Header) -> Header:
    return Header((header_line("HD", {"VN": GAF_VERSION}), *as_sam_lines(source)))
