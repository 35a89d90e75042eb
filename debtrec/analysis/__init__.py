"""One module per question, each with its result type. Nothing here prints or writes.

Kernels are imported where they are called, so that bad input is refused before numba loads.
"""
