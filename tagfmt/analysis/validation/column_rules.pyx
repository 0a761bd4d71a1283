"""The rules for each column by itself. Unlike the decoder, this reads on past a bad one."""

from tagfmt.analysis.validation.log cimport REFUSED, REPAIRED, Rule, refused_if
from tagfmt.formats.tag.syntax cimport (
    CIGAR, FLAGS, FRAGNAME, MAPQ, MAX_READ_NUMBER, NEXT, PATH, QUAL, READNUM, SEQ, TAG_COLUMNS,
    infer_read_number, is_fragment_name, lacks_read_number, parse_flags, parse_read_number,
)
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport Span, is_star, take_columns
from tagfmt.model.alignment cimport ALL_FLAGS, SUPPLEMENTARY, is_mapq
from tagfmt.model.bases cimport clean_bases, is_quality_text
from tagfmt.model.binary_fields cimport is_valid_field
from tagfmt.model.cigar cimport no_cigar, parse_cigar
from tagfmt.model.fields cimport take_field
from tagfmt.model.path cimport no_path, parse_base, parse_path


cdef int check_syntax(
    Alignment* alignment, Legible* legible, Log log, Arena* arena
) except -1 nogil:
    """Fill a cleared alignment from its `record`, leaving empty what cannot be read."""
    cdef Span columns[TAG_COLUMNS]
    alignment.fields = alignment.record
    cdef int found = take_columns(&alignment.fields, columns, TAG_COLUMNS)
    legible[0] = Legible(is_fragment_name(columns[FRAGNAME]), False, False, False, False)
    if found < TAG_COLUMNS:
        return log.add(
            Rule.COLUMN_COUNT, REFUSED, alignment,
            "{0} of the {1} columns", "FRAGNAME to QUAL, separated by tabs, not spaces or commas",
            found, TAG_COLUMNS,
        )
    check_identity(columns, alignment, legible, log)
    check_placement(columns, alignment, legible, log, arena)
    check_seq(columns[SEQ], alignment, log, arena)
    check_qual(columns[QUAL], alignment, log)
    return check_field_syntax(alignment, log, arena)


cdef int check_identity(
    const Span* columns, Alignment* alignment, Legible* legible, Log log
) except -1 nogil:
    legible.read_number = parse_read_number(columns[READNUM], &alignment.read_number)
    legible.flags = parse_flags(columns[FLAGS], &alignment.flags)
    alignment.flags &= ~SUPPLEMENTARY
    if not legible.name:
        log.add(
            Rule.NAME_SYNTAX, REFUSED, alignment,
            "FRAGNAME '{FRAGNAME}'", "a name other than *, with no control characters",
        )
    if not legible.read_number:
        log.add(
            Rule.READNUM_SYNTAX, REFUSED, alignment,
            "READNUM '{READNUM}'", "* or a number from 0 to {0}", MAX_READ_NUMBER,
        )
    if not legible.flags:
        log.add(
            Rule.FLAGS_SYNTAX, REFUSED, alignment,
            "FLAGS '{FLAGS}'", "a decimal number from 0 to {0}", ALL_FLAGS,
        )
    if legible.read_number and legible.flags and lacks_read_number(alignment):
        legible.read_number = infer_read_number(alignment)
        log.add(
            Rule.READNUM_MISSING, refused_if(not legible.read_number), alignment,
            "READNUM *, and 0x1 (several reads) in FLAGS {FLAGS}", "the read's number, from 0",
        )
    return 0


cdef int check_placement(
    const Span* columns, Alignment* alignment, Legible* legible, Log log, Arena* arena
) except -1 nogil:
    legible.path = parse_path(columns[PATH], &alignment.path, arena)
    legible.cigar = parse_cigar(columns[CIGAR], &alignment.cigar, arena)
    if not legible.path:
        alignment.path = no_path()
        log.add(
            Rule.PATH_SYNTAX, REFUSED, alignment,
            "PATH '{PATH}'", "* or a list of id:offset:length:strand, such as 1:0:5:+,2:0:5:-",
        )
    if not (is_star(columns[MAPQ]) or is_mapq(columns[MAPQ])):
        log.add(
            Rule.MAPQ_SYNTAX, REFUSED, alignment, "MAPQ '{MAPQ}'", "* or a decimal number from 0 up"
        )
    if not legible.cigar:
        alignment.cigar = no_cigar()
        log.add(
            Rule.CIGAR_SYNTAX, REFUSED, alignment,
            "CIGAR '{CIGAR}'", "* or a series of lengths, each with an operation, such as 5=1X4=",
        )
    if not parse_base(columns[NEXT], &alignment.next):
        alignment.next.sequence = ILLEGIBLE
        log.add(Rule.NEXT_SYNTAX, REFUSED, alignment, "NEXT '{NEXT}'", "* or id:offset")
    return 0


cdef int check_seq(Span text, Alignment* alignment, Log log, Arena* arena) except -1 nogil:
    cdef Span bases = text
    if text.size == 0 or not clean_bases(&bases, arena, False):
        return log.add(
            Rule.SEQ_SYNTAX, REFUSED, alignment, "SEQ '{SEQ}'", "the read's bases, as IUPAC codes"
        )
    alignment.seq = bases
    if bases.data != text.data and not all_between(text.data, text.size, c"A", c"Z"):
        log.add(Rule.SEQ_CASE, REPAIRED, alignment, "lower case in SEQ {SEQ}", "upper case")
    return 0


cdef int check_qual(Span text, Alignment* alignment, Log log) except -1 nogil:
    if not is_quality_text(text):
        log.add(
            Rule.QUAL_SYNTAX, REFUSED, alignment,
            "QUAL '{QUAL}'", "* or characters from ! to ~ (phred+33)",
        )
    elif alignment.seq.size and text.size != alignment.seq.size and not is_star(text):
        log.add(
            Rule.QUAL_LENGTH, REFUSED, alignment,
            "a QUAL of length {0}", "* or length {1}, like SEQ", text.size, alignment.seq.size,
        )
    return 0


cdef int check_field_syntax(Alignment* alignment, Log log, Arena* arena) except -1 nogil:
    cdef Span field, rest = alignment.fields
    while rest.size:
        field = take_field(&rest)
        if not is_valid_field(field, arena):
            return log.add_quoting(
                field, Rule.FIELD_SYNTAX, REFUSED, alignment,
                "the optional field '{text}'",
                "TAG:TYPE:VALUE, with a type of A, i, f, Z, H or B and a value in its range",
            )
    return 0
