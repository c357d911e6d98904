"""From a kernel's Python source to machine code that runs without numba.

In the user's process:

    arguments   what a kernel takes and returns, read from its annotations, and how that is laid out in memory
    loading     machine code from the store, or from a child process that compiles it
    store       the folder of compiled kernels
    symbols     what an object file needs from the process

In the child process, which alone imports numba:

    compiler    one kernel to an object file
    internals   all that touches numba's private classes
    borrowing   named tuples that are passed as one pointer
    intrinsics  vectors, and other things that Python cannot say
"""
