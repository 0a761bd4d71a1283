"""Keeping each record's RG field in step with the header's @RG lines."""

cimport cython

from tagfmt.io.memory.buffer cimport put
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.span cimport nothing
from tagfmt.model.context cimport NO_GROUP, UNDECLARED_GROUP, tally
from tagfmt.model.fields cimport find_field, start_field, value_of


@cython.final
cdef class ReadGroups:
    """If the groups `are_replaced`, records lose their own for the one that is `declared`."""

    def __init__(self, declared, are_replaced, refuses_others):
        self.declared = Names(declared)
        self.are_replaced, self.refuses_others = are_replaced, refuses_others

    cdef int settle(self, Span carried, Buffer* fields, Context* context) except -1 nogil:
        """Give a record that `carried` no group the header's only one; else check its own."""
        cdef Span own = nothing() if self.are_replaced else find_field(carried, "RG")
        if own.size and value_of(own).size == 0:  # it is known to have none
            return 0
        if own.size == 0 and self.declared.count == 1:
            start_field(fields, "RG:Z:")
            put(fields, self.declared.name(0))
        elif own.size == 0 and self.declared.count:
            tally(context, NO_GROUP)
        elif own.size and self.declared.find(value_of(own)) < 0:
            if self.refuses_others:
                fail_on(
                    value_of(own),
                    "the read's group, {text}, has no @RG line, and Picard and GATK would refuse "
                    "the file; describe each group with --read-group ID:{text},SM:...,PL:...",
                )
            tally(context, UNDECLARED_GROUP)
        return 0
