"""What decoders repair and count, as warnings."""

from tagfmt.analysis.validation.log cimport UNREPAIRED, Rule


cdef int log_quirk(Tally what, Alignment* record, bint is_whole, Log log) except -1 nogil:
    """Unless `is_whole`, a record of this name was refused, and may be any that seems absent."""
    if what == Tally.MISSING_MATE and is_whole:
        log.add(
            Rule.MISSING_MATE_, UNREPAIRED, record, "no primary record of this read's mate",
            "the mate, unless the file is a slice",
        )
    elif is_whole and what in (
        Tally.MISSING_PRIMARY, Tally.LONE_SUPPLEMENTARY, Tally.ORPHAN_SECONDARY
    ):
        log.add(
            Rule.MISSING_PRIMARY_, UNREPAIRED, record, "no primary record of this read",
            "one, unless the file is a slice",
        )
    elif what in (Tally.OFF_GRAPH, Tally.OFF_GRAPH_PIECE):
        log.add(
            Rule.OFF_GRAPH_, UNREPAIRED, record,
            "a read on a part of a contig that the graph lacks",
            "a place on the graph; conversion leaves the record unmapped, or out",
        )
    elif what == Tally.MADE_UNMAPPED:
        log.add(
            Rule.MADE_UNMAPPED_, UNREPAIRED, record, "a mapped record that aligns no base",
            "an unmapped one, as which it is read",
        )
    elif what == Tally.EMPTY_READ:
        log.add(
            Rule.EMPTY_READ_, UNREPAIRED, record, "a read with no bases",
            "at least one; the read is left out",
        )
    elif what == Tally.UNNAMED:
        log.add(
            Rule.UNNAMED_, UNREPAIRED, record, "a read with no name",
            "a name; the read is named after its place",
        )
    elif what == Tally.STALE_PATH:
        log.add(
            Rule.STALE_PATH_, UNREPAIRED, record, "a gp field made for another place or graph",
            "one that fits; it is ignored",
        )
    elif what == Tally.CAPPED_QUALITY:
        log.add(
            Rule.CAPPED_QUALITY_, UNREPAIRED, record, "base qualities over 93",
            "at most 93, to which they are lowered",
        )
    elif what == Tally.WRONG_PATH_END:
        log.add(
            Rule.WRONG_PATH_END_, UNREPAIRED, record,
            "a path end (column 9) that the edits do not reach or run past",
            "the end of the edits, which is used instead",
        )
    elif what == Tally.BACKWARD_EDITS:
        log.add(
            Rule.BACKWARD_EDITS_, UNREPAIRED, record, "a cg that is written backwards",
            "the other order, to which it is turned",
        )
    elif what == Tally.AMBIGUOUS_MATCH:
        log.add(
            Rule.AMBIGUOUS_MATCH_, UNREPAIRED, record,
            "an ambiguous base taken for a match or for another base",
            "the read's own base, which stands",
        )
    elif what == Tally.FEWER_MATCHES:
        log.add(
            Rule.FEWER_MATCHES_, UNREPAIRED, record, "fewer matches than column 10 claims",
            "as many; are these the graph and the reads that the aligner was given?",
        )
    elif what == Tally.CLIPPED_LINE:
        log.add(
            Rule.CLIPPED_LINE_, UNREPAIRED, record, "a line that has only part of its read",
            "the whole read, within which it is placed",
        )
    elif what == Tally.NEEDLESS_UNALIGNED:
        log.add(
            Rule.NEEDLESS_UNALIGNED_, UNREPAIRED, record,
            "an unaligned record of a read that has another",
            "only the other; this one is left out",
        )
    elif what == Tally.EMPTY_RECORD:
        log.add(
            Rule.NEEDLESS_UNALIGNED_, UNREPAIRED, record,
            "an unmapped record that is secondary or supplementary",
            "a place for it; the record is left out",
        )
    elif what == Tally.SECONDARY_OF_UNMAPPED:
        log.add(
            Rule.SECONDARY_OF_UNMAPPED_, UNREPAIRED, record,
            "a further alignment of a read whose primary is unaligned",
            "none; it is left out",
        )
    elif what == Tally.IMPROPER_PAIR:
        log.add(
            Rule.IMPROPER_PAIR_, UNREPAIRED, record, "a proper pair with an unaligned read",
            "a pair that is not proper, as which it is read",
        )
    elif what == Tally.SAME_NAME_PAIR:
        log.add(
            Rule.SAME_NAME_PAIR_, UNREPAIRED, record, "two different reads with one name",
            "/1 and /2, or links between them; they are read as a pair",
        )
    return 0
