"""POSIX extended regular expressions, from the C library, as samtools has them."""

cimport cython

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put_then


cdef extern from "<regex.h>" nogil:
    """
    #include <locale.h>
    #ifdef __APPLE__
    #include <xlocale.h>
    #endif
    """
    enum:
        REG_EXTENDED, REG_NOSUB, LC_ALL_MASK
    ctypedef void* locale_t
    int regcomp(regex_t* compiled, const char* pattern, int flags)
    int regexec(const regex_t* compiled, const char* text, size_t count, void* matches, int flags)
    size_t regerror(int code, const regex_t* compiled, char* message, size_t size)
    void regfree(regex_t* compiled)
    locale_t newlocale(int mask, const char* name, locale_t base)
    locale_t uselocale(locale_t locale)
    void freelocale(locale_t locale)


@cython.final
cdef class Pattern:
    def __init__(self, bytes text):
        """It matches bytes, whatever the locale. Raises ValueError."""
        cdef char message[200]
        cdef locale_t plain = newlocale(LC_ALL_MASK, "C", NULL)
        cdef locale_t before = uselocale(plain)
        cdef int fault = regcomp(&self.compiled, text, REG_EXTENDED | REG_NOSUB)
        if fault:
            regerror(fault, &self.compiled, message, sizeof(message))
        uselocale(before)
        freelocale(plain)
        if fault:
            raise ValueError(message.decode())
        self.is_compiled = True

    def __dealloc__(self):
        if self.is_compiled:
            regfree(&self.compiled)

    cdef int is_in(self, Span text, Arena* arena) except -1 nogil:
        cdef Buffer ended = new_buffer(arena)
        put_then(&ended, text, 0)
        return regexec(&self.compiled, ended.data, 0, NULL, 0) == 0
