from libc.stdint cimport int32_t, uint64_t


cdef extern from "key_table.h" nogil:
    cdef cppclass KeyTable:
        int32_t get(uint64_t key)
        void insert(uint64_t key, int32_t value) except +
        size_t size()
        void clear()
        void swap(KeyTable& other)
