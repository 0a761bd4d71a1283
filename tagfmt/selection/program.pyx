"""Running expressions, as steps on a stack of values. The results are htslib's, oddities too."""

cimport cython
from libc.math cimport NAN, exp, fabs, floor, log, pow, sqrt
from libc.stdint cimport INT64_MIN, int64_t

from tagfmt.io.memory.buffer cimport allocate, put, put_byte, put_number, put_raw, put_text
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.span cimport Span, compare, find, span_of
from tagfmt.model.binary_fields cimport put_float
from tagfmt.selection.pattern cimport Pattern
from tagfmt.selection.words cimport is_there, number_value, text_value

cdef enum:
    DO_PUSH, DO_WORD, DO_AND, DO_OR, DO_SEARCH
    DO_TRUTH, DO_NOT, DO_EXISTS, DO_LENGTH, DO_MIN, DO_MAX, DO_MEAN, DO_EXP, DO_LOG, DO_SQRT
    DO_DEFAULT, DO_EQUAL, DO_UNEQUAL, DO_LESS, DO_AT_MOST, DO_MORE, DO_AT_LEAST
    DO_ADD, DO_SUBTRACT, DO_MULTIPLY, DO_DIVIDE, DO_POWER
    DO_REMAINDER, DO_BIT_AND, DO_BIT_XOR, DO_BIT_OR

OPERATIONS = {
    "push": DO_PUSH, "word": DO_WORD, "&&": DO_AND, "||": DO_OR, "search": DO_SEARCH,
    "truth": DO_TRUTH, "!": DO_NOT, "exists": DO_EXISTS, "length": DO_LENGTH, "min": DO_MIN,
    "max": DO_MAX, "avg": DO_MEAN, "exp": DO_EXP, "log": DO_LOG, "sqrt": DO_SQRT,
    "default": DO_DEFAULT, "==": DO_EQUAL, "!=": DO_UNEQUAL, "<": DO_LESS, "<=": DO_AT_MOST,
    ">": DO_MORE, ">=": DO_AT_LEAST, "+": DO_ADD, "-": DO_SUBTRACT, "*": DO_MULTIPLY,
    "/": DO_DIVIDE, "pow": DO_POWER, "%": DO_REMAINDER, "&": DO_BIT_AND, "^": DO_BIT_XOR,
    "|": DO_BIT_OR,
}

ctypedef struct Instruction:
    int operation
    int word
    int detail  # the word's; the steps that && or || may skip; or what a search is to give
    Value constant
    void* pattern


@cython.final
cdef class Program:
    """Takes the Steps of language.py, which leave a value for each expression."""

    def __init__(self, steps):
        cdef Instruction instruction
        cdef Py_ssize_t values = 0
        self.instructions, self.held = Bytes(), [step.constant for step in steps]
        for step in steps:
            instruction = Instruction(
                OPERATIONS[step.operation], step.word, step.detail, number_value(0),
                <void*>step.constant,
            )
            if isinstance(step.constant, bytes):
                instruction.constant = text_value(span_of(step.constant))
            elif isinstance(step.constant, float):
                instruction.constant = number_value(step.constant)
            put_raw(&self.instructions.buffer, &instruction, sizeof(Instruction))
            values += instruction.operation <= DO_WORD
            values -= instruction.operation >= DO_DEFAULT or step.operation in ("&&", "||")
            self.most_values = max(self.most_values, values)

    cdef Py_ssize_t run(self, Vocabulary words, Subject* subject, Value** values) except -1 nogil:
        """Returns how many values there are."""
        cdef const Instruction* step = <const Instruction*>self.instructions.buffer.data
        cdef const Instruction* end = step + self.instructions.buffer.size // sizeof(Instruction)
        values[0] = <Value*>allocate(subject.context.arena, self.most_values * sizeof(Value))
        cdef Value* top = values[0] - 1
        while step < end:
            if step.operation == DO_WORD:
                top += 1
                words.look_up(step.word, step.detail, subject, top)
            elif step.operation == DO_PUSH:
                top += 1
                top[0] = step.constant
            elif step.operation >= DO_DEFAULT:
                top -= 1
                apply_binary(step.operation, top, top + 1)
            elif step.operation >= DO_TRUTH:
                apply_unary(step.operation, top)
            elif step.operation == DO_SEARCH:
                apply_search(step, top, subject)
            elif is_truthy(top) == (step.operation == DO_OR):
                step += step.detail
            else:
                top -= 1
            step += 1
        return top + 1 - values[0]

    cdef int holds(self, Vocabulary words, Subject* subject) except -1 nogil:
        cdef Value* values
        self.run(words, subject, &values)
        return is_truthy(values)

    cdef int put_row(self, Vocabulary words, Subject* subject, Buffer* out) except -1 nogil:
        cdef Value* values
        cdef Py_ssize_t index, count = self.run(words, subject, &values)
        for index in range(count):
            put_cell(out, &values[index])
            put_byte(out, c"\t" if index + 1 < count else c"\n")
        return 0


cdef inline bint is_truthy(const Value* value) noexcept nogil:
    return value.is_true or (is_there(value) and (value.is_text or value.number != 0))


cdef inline Value result_value(double number) noexcept nogil:
    return Value(False, number == number and number != 0, number, Span(NULL, 0))


cdef inline int64_t whole_part(double number) noexcept nogil:
    """Out of range, it is what samtools gets on x86."""
    return <int64_t>number if fabs(number) < 2.0 ** 63 else INT64_MIN


cdef int apply_unary(int operation, Value* value) except -1 nogil:
    """Functions leave a field as true as it was."""
    if operation == DO_TRUTH:
        value[0] = result_value(is_truthy(value))
    elif operation == DO_EXISTS:
        value[0] = result_value(value.is_true or is_there(value))
    elif operation == DO_NOT:
        value[0] = result_value(not value.is_true and (
            not is_there(value) or not (value.is_text or whole_part(value.number))
        ))
    elif operation >= DO_EXP:
        set_result(value, (exp if operation == DO_EXP else log if operation == DO_LOG else sqrt)(
            value.number
        ))
    elif value.is_text:
        set_result(value, measure_text(operation, value.text))
    else:
        fail("the expression takes length, min, max or avg of a number here; they are for text")
    return 0


cdef inline void set_result(Value* value, double number) noexcept nogil:
    value[0] = Value(False, value.is_true and number == number, number, Span(NULL, 0))


cdef double measure_text(int operation, Span text) noexcept nogil:
    cdef int64_t total = 0
    cdef char least = 0xff, most = 0
    cdef Py_ssize_t index
    if operation == DO_LENGTH:
        return text.size
    if operation == DO_MEAN:
        for index in range(text.size):
            total += text.data[index]
        return <double>total / max(text.size, 1)
    for index in range(text.size):
        least, most = min(least, text.data[index]), max(most, text.data[index])
    return NAN if text.size == 0 else least if operation == DO_MIN else most


cdef int apply_search(const Instruction* step, Value* value, Subject* subject) except -1 nogil:
    if not value.is_text:
        fail("the expression matches a pattern against a number here; =~ and !~ are for text")
    if not is_there(value):
        value[0] = number_value(NAN)
    else:
        value[0] = result_value(
            (<Pattern>step.pattern).is_in(value.text, subject.context.arena) == step.detail
        )
    return 0


cdef inline int apply_binary(int operation, Value* a, const Value* b) except -1 nogil:
    if operation == DO_DEFAULT:
        if not (a.is_true or is_there(a)):
            a[0] = b[0]
    elif not (is_there(a) and is_there(b)):
        a[0] = number_value(NAN)
    elif operation < DO_ADD:
        a[0] = result_value(is_in_relation(operation, a, b))
    elif a.is_text or b.is_text:
        fail_on(
            a.text if a.is_text else b.text,
            "the expression does arithmetic on '{text}' here, which is text; compare it instead",
        )
    elif operation == DO_POWER:
        set_result(a, pow(a.number, b.number))
    else:
        a[0] = result_value(calculate(operation, a.number, b.number))
    return 0


cdef inline bint is_in_relation(int operation, const Value* a, const Value* b) noexcept nogil:
    if a.is_text != b.is_text:
        return operation == DO_UNEQUAL
    cdef int order = (
        compare(a.text, b.text) if a.is_text else (a.number > b.number) - (a.number < b.number)
    )
    if order < 0:
        return operation in (DO_UNEQUAL, DO_LESS, DO_AT_MOST)
    if order > 0:
        return operation in (DO_UNEQUAL, DO_MORE, DO_AT_LEAST)
    return operation in (DO_EQUAL, DO_AT_MOST, DO_AT_LEAST)


cdef inline double calculate(int operation, double a, double b) noexcept nogil:
    if operation == DO_ADD or operation == DO_SUBTRACT:
        return a + b if operation == DO_ADD else a - b
    if operation == DO_MULTIPLY or operation == DO_DIVIDE:
        return a * b if operation == DO_MULTIPLY else a / b
    cdef int64_t left = whole_part(a), right = whole_part(b)
    if operation == DO_REMAINDER:
        return NAN if right == 0 else 0 if right == -1 else left % right
    if operation == DO_BIT_AND:
        return left & right
    return left ^ right if operation == DO_BIT_XOR else left | right


cdef int put_cell(Buffer* out, const Value* value) except -1 nogil:
    """As pandas and R read it without being told how."""
    if not is_there(value) or (value.is_text and value.text.size == 0):
        return put_text(out, "NA")
    if value.text.size:
        return put_quoted_if_need_be(out, value.text)
    if value.number == floor(value.number) and fabs(value.number) < 1e15:
        return put_number(out, <int64_t>value.number)
    return put_float(out, value.number, False)


cdef int put_quoted_if_need_be(Buffer* out, Span text) except -1 nogil:
    cdef Py_ssize_t index
    if min(find(text, c'"'), find(text, c"\t"), find(text, c"\n")) == text.size:
        return put(out, text)
    put_byte(out, c'"')
    for index in range(text.size):
        put_byte(out, text.data[index])
        if text.data[index] == c'"':
            put_byte(out, c'"')
    return put_byte(out, c'"')
