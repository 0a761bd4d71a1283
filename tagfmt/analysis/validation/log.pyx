"""One worker's findings: all are counted, and only the first of each rule are put into words."""

from libc.stdint cimport INT64_MAX
from libc.stdlib cimport bsearch, qsort

from tagfmt.formats.tag.syntax cimport TAG_COLUMNS
from tagfmt.io.memory.buffer cimport new_buffer, put, put_raw, put_u64, written
from tagfmt.io.memory.fail cimport shown
from tagfmt.io.memory.span cimport nothing, part, span_of, take_columns, to_bytes, to_str

from tagfmt.errors import excerpt

RULE_NAMES = tuple([rule.name.rstrip("_").lower().replace("_", "-") for rule in Rule])

cdef tuple COLUMN_NAMES = tuple("FRAGNAME READNUM FLAGS PATH MAPQ CIGAR NEXT SEQ QUAL".split())

cdef enum:
    LONGEST_NAME = 254  # as in SAM, so that real names come whole and can be searched for
    LONGEST_MESSAGE = 2000


cdef class Log:
    """Notes point into the chunk, so `findings` must be called while that is held."""

    def __init__(self, Syntax syntax, Py_ssize_t examples):
        cdef int rule
        self.syntax, self.scratch, self.examples = syntax, Scratch(), examples
        self.refused = new_buffer(&self.scratch.arena)
        for rule in range(RULES):
            self.notes[rule] = new_buffer(&self.scratch.arena)
            self.cutoffs[rule] = INT64_MAX if examples else 0

    cdef int add(
        self, Rule rule, Fate fate, Alignment* alignment, const char* found, const char* expected,
        int64_t a=0, int64_t b=0, int64_t c=0, int64_t d=0,
    ) except -1 nogil:
        """The texts get the numbers as {0} to {3}, and the line's columns as {PATH} and so on."""
        cdef Note note
        note.quoted, note.fate, note.found, note.expected = nothing(), fate, found, expected
        note.numbers[0], note.numbers[1], note.numbers[2], note.numbers[3] = a, b, c, d
        return enter(self, rule, alignment, &note)

    cdef int add_quoting(
        self, Span quoted, Rule rule, Fate fate, Alignment* alignment, const char* found,
        const char* expected,
    ) except -1 nogil:
        """Like `add`, with a piece of the input in place of {text}."""
        cdef Note note
        note.quoted, note.fate, note.found, note.expected = quoted, fate, found, expected
        note.numbers[0] = note.numbers[1] = note.numbers[2] = note.numbers[3] = 0
        return enter(self, rule, alignment, &note)

    cdef int add_message(
        self, Rule rule, Alignment* alignment, str found, const char* expected
    ) except -1:
        """For what was found and worded elsewhere."""
        text = found.encode(errors="backslashreplace")
        return self.add_quoting(span_of(text), rule, UNREPAIRED, alignment, NULL, expected)

    cdef int refuse(self, Alignment* alignment) except -1 nogil:
        """Mark a line as one that normalize would not write."""
        if not alignment.rejected:
            alignment.rejected = True
            put_u64(&self.refused, alignment.place)
        return 0

    def counts(self):
        cdef list totals = self.totals
        return {name: total for name, total in zip(RULE_NAMES, totals) if total}

    def findings(self):
        cdef list findings = []
        cdef Note note
        cdef int rule
        qsort(self.refused.data, self.refused.size // 8, 8, compare_line_numbers)
        for rule in range(RULES):
            keep_first(self, rule)
            for note in (<Note*>self.notes[rule].data)[:count_notes(self, rule)]:
                findings.append(worded(note, self.syntax, rule, is_repairable(self, &note)))
        return findings


cdef int enter(Log log, int rule, Alignment* alignment, Note* note) except -1 nogil:
    """Regrouped lines come in any order, so notes pile up for a while and are then thinned."""
    cdef Buffer quoted = new_buffer(&log.scratch.arena)
    log.totals[rule] += 1
    if note.fate == REFUSED:
        log.refuse(alignment)
    if alignment.place < log.cutoffs[rule]:
        note.line, note.record = alignment.place, alignment.record
        put(&quoted, part(note.quoted, 0, LONGEST_MESSAGE))
        note.quoted = written(&quoted)
        put_raw(&log.notes[rule], note, sizeof(Note))
        if count_notes(log, rule) // 2 >= log.examples:
            keep_first(log, rule)
    return 0


cdef inline Py_ssize_t count_notes(Log log, int rule) noexcept nogil:
    return log.notes[rule].size // sizeof(Note)


cdef void keep_first(Log log, int rule) noexcept nogil:
    cdef Note* notes = <Note*>log.notes[rule].data
    qsort(notes, count_notes(log, rule), sizeof(Note), compare_line_numbers)
    if count_notes(log, rule) > log.examples:
        log.cutoffs[rule] = notes[log.examples].line
        log.notes[rule].size = log.examples * sizeof(Note)


cdef int compare_line_numbers(const void* first, const void* second) noexcept nogil:
    """Orders line numbers, and so Notes too, which start with one."""
    cdef int64_t a = (<const int64_t*>first)[0], b = (<const int64_t*>second)[0]
    return (a > b) - (a < b)


cdef bint is_repairable(Log log, const Note* note) noexcept:
    return note.fate == REPAIRED and not bsearch(
        &note.line, log.refused.data, log.refused.size // 8, 8, compare_line_numbers
    )


cdef object worded(Note note, Syntax syntax, int rule, bint repairable):
    from tagfmt.analysis.validation.findings import Finding, severity_of

    cdef Span columns[TAG_COLUMNS]
    cdef dict texts = {"text": shown(note.quoted)}
    cdef list numbers = note.numbers
    cdef Span read = syntax.name_of(note.record)
    take_columns(&note.record, columns, TAG_COLUMNS)
    for index, name in enumerate(COLUMN_NAMES):
        texts[name] = shown(columns[index])
    found = to_str(note.quoted)
    if note.found != NULL:
        found = note.found.decode().format(*numbers, **texts)
    return Finding(
        rule=RULE_NAMES[rule],
        severity=severity_of(RULE_NAMES[rule]),
        line=note.line,
        read=excerpt(to_bytes(part(read, 0, LONGEST_NAME + 1)), LONGEST_NAME),
        found=found,
        expected=note.expected.decode().format(*numbers, **texts),
        repairable=repairable,
        unit="record" if syntax.is_binary else "line",
    )
