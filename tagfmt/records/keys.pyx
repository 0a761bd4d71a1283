"""Sort keys: bytes that order as their records should."""

from tagfmt.io.memory.buffer cimport put, put_byte, put_raw, put_then, written
from tagfmt.io.memory.span cimport compare, is_star, part, span_of
from tagfmt.io.memory.views cimport unshared
from tagfmt.io.sorting.blocks cimport Entry, sorted_block
from tagfmt.io.sorting.ordering cimport BY_CONTENT, TOGETHER
from tagfmt.model.alignment cimport SECONDARY, SUPPLEMENTARY
from tagfmt.records.syntax cimport FOR_ORDER

from tagfmt.errors import DataError

cdef enum:
    ASIDE = 0  # sorts before any name or number, so comments gather under the header
    UNPLACED = 0xff


def ties_of(str order):
    return TOGETHER if order == "fragment" else BY_CONTENT


cdef class OrderedKernel(Kernel):
    """For work that needs records' keys, and may need them to be in order."""

    def __init__(self, file_info, str order, skip_invalid=False):
        super().__init__(file_info, skip_invalid)
        self.order = {"position": POSITION, "read": READ, "fragment": FRAGMENT}[order]
        self.first_key, self.last_key = Bytes(), Bytes()

    cdef Py_ssize_t put_key(self, Buffer* out, const Core* core, int64_t tie) except -1 nogil:
        """Returns the size of the part that the format prescribes; the rest only breaks ties."""
        cdef Py_ssize_t start = out.size, prescribed = 0
        if self.order == POSITION and core.start.sequence >= 0:
            put_ordinal(out, core.start.sequence)
            put_ordinal(out, core.start.offset)
            prescribed = out.size - start
            put_ordinal(out, tie)
            return prescribed
        if self.order == POSITION:
            put_byte(out, UNPLACED)
        put_then(out, core.name, 0)
        prescribed = 1 if self.order == POSITION else out.size - start
        if self.syntax.keeps_fragment_order:
            put_ordinal(out, tie)
            return prescribed
        put_ordinal(out, core.read_rank)
        if self.syntax.orders_mates:
            prescribed = out.size - start
        put_byte(out, core.flags & (SECONDARY | SUPPLEMENTARY) != 0)
        return prescribed

    cdef int check_order(self, Span key) except -1 nogil:
        if self.first_key.buffer.size == 0:
            self.first_number = self.record.number
            put(&self.first_key.buffer, key)
        if compare(key, written(&self.last_key.buffer)) < 0:
            with gil:
                raise out_of_order(self, self.record.number)
        self.last_key.buffer.size = 0
        return put(&self.last_key.buffer, key)


cdef object out_of_order(OrderedKernel kernel, int64_t number):
    order = "position" if kernel.order == POSITION else "read"
    problem = f"the file is not sorted by {order} here; run tagfmt sort --by {order} first"
    if kernel.order == READ:
        problem += " (we order names by their bytes, as samtools sort -N does and -n does not)"
    return kernel.file_info.locate(DataError(problem), number)


def in_order(kernels):
    """Kernels that have each checked the order in their chunk, checked against each other."""
    cdef OrderedKernel kernel
    last = b""
    for kernel in kernels:
        if len(kernel.first_key):
            if bytes(kernel.first_key) < last:
                raise out_of_order(kernel, kernel.first_number)
            last = bytes(kernel.last_key)
        yield kernel


cdef class Keyer(OrderedKernel):
    """Makes a sorted `block` of a chunk, by "position", by "read" or just by "fragment".

    Ties go to the file of lower `rank`. If it `is_merging`, the chunk must be sorted already.
    """

    cdef Bytes entries
    cdef const char* start
    cdef int64_t rank
    cdef bint is_merging
    cdef object ties
    cdef readonly object block

    def __init__(self, file_info, str order, skip_invalid=False, rank=0, is_merging=False):
        super().__init__(file_info, order, skip_invalid)
        self.ties, self.entries = ties_of(order), Bytes()
        self.is_merging, self.rank = is_merging, rank

    def run(self, chunk):
        self.start = span_of(chunk.data).data
        super().run(chunk)
        self.block = sorted_block(unshared(chunk.data), self.output, self.entries, self.ties)
        self.output = self.entries = None
        return self

    cdef int handle(self) except -1 nogil:
        cdef Py_ssize_t key_at = self.out.size
        cdef int64_t tie = self.rank << 44 | self.record.number
        if self.record.is_aside:
            put_byte(self.out, ASIDE)
            put_ordinal(self.out, tie)
        elif self.order == FRAGMENT:
            put(self.out, self.syntax.name_of(self.record.data))
            if is_star(self.syntax.name_of(self.record.data)):  # each is a fragment of its own
                put_byte(self.out, 0)
                put_ordinal(self.out, tie)
        else:
            self.put_own_key(tie)
        cdef Entry entry = Entry(
            key_at, self.out.size - key_at,
            self.record.data.data - self.start, self.record.data.size, self.record.number,
        )
        self.records += not self.record.is_aside
        return put_raw(&self.entries.buffer, &entry, sizeof(Entry))

    cdef int put_own_key(self, int64_t tie) except -1 nogil:
        cdef Py_ssize_t start = self.out.size
        cdef Core core
        self.syntax.read_core(self.record.data, FOR_ORDER, &core, &self.context)
        cdef Py_ssize_t prescribed = self.put_key(self.out, &core, tie)
        if self.is_merging:
            self.check_order(part(written(self.out), start, start + prescribed))
        return 0
