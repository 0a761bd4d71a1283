"""Drawing fragments and reading them, with errors."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from tagfmt.analysis.simulation.genome cimport Genome, Site
from tagfmt.analysis.simulation.random_bits cimport Random, draw, draw_below, take_bits
from tagfmt.formats.tag.syntax cimport put_tag
from tagfmt.io.memory.buffer cimport (
    Arena, Buffer, Bytes, Scratch, extend, new_buffer, put, put_byte, put_number, put_number_then,
    put_text, reset, written,
)
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.span cimport Span, find, literal, take, take_byte
from tagfmt.model.alignment cimport PAIRED, PROPER, Alignment, clear, mapq_text
from tagfmt.model.cigar cimport Op, add_op, measure
from tagfmt.model.path cimport reverse_path
from tagfmt.model.sequences cimport spell

cdef enum:
    # A base's quality and its two chances of an error share one draw of 64 bits.
    QUANTILE_BITS = 12
    CHANCE_BITS = 26
    QUANTILES = 1 << QUANTILE_BITS
    FRACTION_BITS = 12  # of the numbers in fixed point
    WORST_DROP = 8
    NAME_BITS = 42
    TRUE_MAPQ = 60

MOST_FRAGMENTS = 1ULL << NAME_BITS

ctypedef struct QualityBin:
    char letter
    uint64_t substitution, indel  # chances, out of 2^CHANCE_BITS


@cython.final
cdef class Sequencer:
    """A fragment depends only on the seed and its number, so workers can make any in any order."""

    cdef Genome genome
    cdef uint64_t key
    cdef int64_t length, first_wear, last_wear
    cdef bint paired
    cdef int64_t[QUANTILES] fragment_lengths, spreads, drops
    cdef QualityBin[WORST_DROP + 1] bins

    def __init__(self, Genome genome, library, uint64_t seed):
        """The genome must have room for one read."""
        cdef Random random = Random(seed)
        self.genome, self.key = genome, draw(&random)
        self.length, self.paired = library.length, library.paired
        from tagfmt.analysis.simulation.library import (
            FIRST_WEAR, LAST_WEAR, QUALITIES, drops, error_chances, spreads,
        )

        self.fragment_lengths = [round(each) for each in library.fragment_lengths(QUANTILES)]
        self.spreads = fixed_point(spreads(QUANTILES), FRACTION_BITS)
        self.drops = fixed_point(drops(QUANTILES), FRACTION_BITS)
        self.first_wear, self.last_wear = fixed_point([FIRST_WEAR, LAST_WEAR], FRACTION_BITS)
        substitutions, indels = [
            fixed_point(error_chances(rate, self.length), CHANCE_BITS)
            for rate in (library.substitution_rate, library.indel_rate)
        ]
        for drop in range(WORST_DROP + 1):
            self.bins[drop] = QualityBin(33 + QUALITIES[drop], substitutions[drop], indels[drop])

    def sequence(self, fragments):
        """TAG that is still to be normalised, for the fragments with a range of numbers."""
        cdef Bytes tag = Bytes()
        cdef Scratch scratch = Scratch()
        cdef int64_t number, start = fragments.start, stop = fragments.stop
        cdef Alignment reads[2]
        cdef int index
        with nogil:
            for number in range(start, stop):
                reset(&scratch.arena)
                self.draw_fragment(number, reads, &scratch.arena)
                for index in range(1 + self.paired):
                    put_tag(&tag.buffer, &reads[index])
        return memoryview(tag)

    cdef int draw_fragment(self, int64_t number, Alignment* reads, Arena* arena) except -1 nogil:
        """The errors come first, as indels decide how much of the contig a read takes."""
        cdef Random random = Random(mix(self.key, number))
        cdef int64_t length = self.fragment_lengths[draw_below(&random, QUANTILES)]
        cdef Buffer name = new_buffer(arena)
        cdef int index
        put_name(&name, shuffled(number, self.key))
        length = min(length, self.genome.longest) if self.paired else 0
        for index in range(1 + self.paired):
            clear(&reads[index])
            reads[index].name, reads[index].mapq = written(&name), mapq_text(TRUE_MAPQ)
            if self.paired:
                reads[index].read_number, reads[index].flags = index, PAIRED | PROPER
            self.draw_errors(&reads[index], &random, arena)
            length = max(length, measure(&reads[index].cigar).on_path)
        cdef Site locus = self.genome.draw_locus(length, &random)
        cdef int forward_read = draw_below(&random, 2)
        for index in range(1 + self.paired):
            self.place(&reads[index], locus, length, index != forward_read, arena)
            self.call_bases(&reads[index], &random, arena)
        return 0

    cdef int draw_errors(self, Alignment* read, Random* random, Arena* arena) except -1 nogil:
        """Set QUAL and CIGAR. Both ends are aligned, and an aligned base follows every indel."""
        cdef Buffer qualities = new_buffer(arena)
        cdef char* letters = extend(&qualities, self.length)
        cdef int64_t spread = self.spreads[draw_below(random, QUANTILES)]
        cdef int64_t position, indel_end = 0, deletable = self.genome.longest - self.length
        cdef const QualityBin* quality
        cdef uint64_t bits
        cdef bint is_wrong
        for position in range(self.length):
            bits = draw(random)
            quality = self.quality_at(position, spread, take_bits(&bits, QUANTILE_BITS))
            letters[position] = quality.letter
            if take_bits(&bits, CHANCE_BITS) < quality.indel and position > indel_end:
                indel_end = position + add_indel(
                    read, self.length - 1 - position, &deletable, random, arena
                )
            if position >= indel_end:
                is_wrong = take_bits(&bits, CHANCE_BITS) < quality.substitution
                add_op(&read.cigar, 1, c"X" if is_wrong else c"M", arena)
        read.qual = written(&qualities)
        return 0

    cdef inline const QualityBin* quality_at(
        self, int64_t position, int64_t spread, int quantile
    ) noexcept nogil:
        cdef int64_t wear = self.first_wear + (
            (self.last_wear - self.first_wear) * (2 * position + 1) // (2 * self.length)
        )
        cdef int64_t drop = (self.drops[quantile] * spread * wear) >> (3 * FRACTION_BITS)
        return &self.bins[min(drop, <int64_t>WORST_DROP)]

    cdef int place(
        self, Alignment* read, Site fragment, int64_t length, bint reverse, Arena* arena
    ) except -1 nogil:
        """Set PATH, which runs inwards from one end of the fragment."""
        cdef int64_t span = measure(&read.cigar).on_path
        cdef int64_t start = fragment.position + (length - span if reverse else 0)
        self.genome.index.lift(fragment.contig, start, start + span, &read.path, arena)
        if reverse:
            reverse_path(&read.path)
        return 0

    cdef int call_bases(self, Alignment* read, Random* random, Arena* arena) except -1 nogil:
        cdef Buffer seq = new_buffer(arena)
        cdef Span template
        cdef char replaced
        cdef Op op
        spell(self.genome.index.table, &read.path, &template, arena)
        for op in read.cigar.ops[:read.cigar.count]:
            if op.code == c"M":
                put(&seq, take(&template, op.length))
            elif op.code == c"D":
                take(&template, op.length)
            else:
                for _ in range(op.length):
                    replaced = take_byte(&template) if op.code == c"X" else 0
                    put_byte(&seq, other_base(replaced, random))
        read.seq = written(&seq)
        return 0


cdef list fixed_point(numbers, int bits):
    """Rounding also hides the last digits, in which one maths library differs from another."""
    return [round(number * (1 << bits)) for number in numbers]


cdef int64_t add_indel(
    Alignment* read, int64_t insertable, int64_t* deletable, Random* random, Arena* arena
) except -1 nogil:
    """Add an insertion or a deletion, and return how many of the read's bases it takes."""
    cdef int64_t length = 1
    while draw_below(random, 4) == 0:
        length += 1
    if draw_below(random, 2):
        add_op(&read.cigar, min(length, insertable), c"I", arena)
        return min(length, insertable)
    length = min(length, deletable[0])
    deletable[0] -= length
    return add_op(&read.cigar, length, c"D", arena)


cdef char other_base(char base, Random* random) noexcept nogil:
    """Any of A, C, G and T but the one given, which need not be among them."""
    cdef Span bases = literal("ACGT")
    cdef Py_ssize_t index = find(bases, base)
    return bases.data[(index + 1 + draw_below(random, 3 if index < 4 else 4)) % 4]


cdef uint64_t shuffled(uint64_t number, uint64_t key) noexcept nogil:
    """Every step can be undone within NAME_BITS, so no two numbers give the same."""
    for _ in range(3):
        number = (number + key) * 0xd6e8feb86659fd93ULL
        number = take_bits(&number, NAME_BITS)
        number ^= number >> NAME_BITS // 2
    return number


cdef int put_name(Buffer* out, uint64_t cluster) except -1 nogil:
    """As Illumina has it: instrument, run, flow cell, lane, tile, x and y."""
    put_text(out, "SIM1:46:HV3C3DSXX:")
    put_number_then(out, 1 + take_bits(&cluster, 2), c":")
    put_number_then(out, 1101 + take_bits(&cluster, 10), c":")
    put_number_then(out, 1000 + take_bits(&cluster, 15), c":")
    return put_number(out, 1000 + cluster)
