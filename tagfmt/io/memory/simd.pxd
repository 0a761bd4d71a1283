from libc.stdint cimport int64_t, uint64_t

cdef extern from "simd.h" nogil:
    const char* BAM_BASES
    const unsigned char* BAM_CODES
    uint64_t big_endian "__builtin_bswap64"(uint64_t word)
    int count_ones "__builtin_popcountll"(uint64_t word)
    int trailing_zeros "__builtin_ctzll"(uint64_t word)
    bint is_acgt(char base)
    Py_ssize_t matching_run(const char* a, const char* b, Py_ssize_t size)
    void copy_bytes(char* out, const char* text, Py_ssize_t size)
    void prefetch_bytes(const char* start, Py_ssize_t size)
    void prefetch_all(const char* start, Py_ssize_t size)
    int find_tabs(const char* text, Py_ssize_t size, Py_ssize_t* places, int most)
    Py_ssize_t find_byte(const char* text, Py_ssize_t size, char byte)
    Py_ssize_t find_either(const char* text, Py_ssize_t size, char a, char b)
    bint all_between(const char* text, Py_ssize_t size, char low, char high)
    Py_ssize_t count_byte(const char* text, Py_ssize_t size, char byte)
    void copy_adding(char* out, const char* text, Py_ssize_t size, int amount)
    void copy_reversed(char* out, const char* text, Py_ssize_t size)
    void copy_reverse_complement(char* out, const char* bases, Py_ssize_t size)
    void pack_bases(char* out, const char* bases, Py_ssize_t size)
    void unpack_bases(char* out, const char* packed, Py_ssize_t size)
    Py_ssize_t find_far_byte(const char* text, Py_ssize_t size, char byte)
    Py_ssize_t find_three(const char* text, Py_ssize_t size, char a, char b, char c)
    bint starts_with_pair(const char* text, Py_ssize_t size, const char* pairs)
    Py_ssize_t copy_letters(char* out, const char* text, Py_ssize_t size)
    int print_number(char* out, int64_t number)
    int read_leading_digits(const char* text, uint64_t* number)
