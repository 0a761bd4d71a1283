"""Reading just enough of a record to place it, for jobs that move records and never edit them."""

from tagfmt.formats.bam cimport Bam, Packed
from tagfmt.formats.linear cimport Linear
from tagfmt.formats.records cimport SAM, TAG
from tagfmt.formats.sam cimport SAM_COLUMNS, Sam
from tagfmt.formats.tag cimport PATH, TAG_COLUMNS, parse_tag_start, read_path
from tagfmt.io.limits cimport MAX_LENGTH
from tagfmt.io.span cimport to_natural
from tagfmt.model.alignment cimport (
    PAIRED, READS_AFTER, READS_BEFORE, SUPPLEMENTARY, Alignment, is_mapped,
)
from tagfmt.model.fields cimport find_value
from tagfmt.model.fragment cimport read_index
from tagfmt.model.path cimport no_base, smallest_base


cdef int glance(
    Span record, Format format, LinearFormat linear, Glance* seen, Context* context
) except -1 nogil:
    if format == TAG:
        return glance_tag(record, seen, context)
    return glance_linear(record, format, linear, seen, context)


cdef int glance_tag(Span line, Glance* seen, Context* context) except -1 nogil:
    cdef Span columns[TAG_COLUMNS]
    cdef Alignment alignment
    parse_tag_start(line, columns, &alignment)
    read_path(columns[PATH], &alignment, context.arena)
    seen.name, seen.flags = alignment.name, alignment.flags & ~SUPPLEMENTARY
    seen.read_rank = read_index(&alignment)
    seen.start = smallest_base(&alignment.path) if is_mapped(&alignment) else no_base()
    return 0


cdef int glance_linear(
    Span data, Format format, LinearFormat linear, Glance* seen, Context* context
) except -1 nogil:
    cdef Span columns[SAM_COLUMNS]
    cdef Linear record
    cdef Packed packed
    if format == SAM:
        (<Sam>linear).parse_start(data, columns, &record)
    else:
        (<Bam>linear).parse_start(data, &record, &packed)
    seen.name, seen.flags, seen.read_rank = record.name, record.flags, 0
    seen.start = Base(record.contig, record.position + 1)
    if record.flags & PAIRED and record.flags & READS_BEFORE:
        seen.read_rank = MAX_LENGTH
        if record.flags & READS_AFTER:
            linear.parse(data, &record, context)
            seen.read_rank = max(
                1, min(to_natural(find_value(record.fields, "FI")), MAX_LENGTH - 1)
            )
    return 0
