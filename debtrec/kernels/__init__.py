"""Compiled loops: numbers in, arrays out.

Each is serial and releases the GIL, and callers spread tiles over threads. With `prange`,
exceptions vanish, Ctrl-C waits and forked children die. The files share only formulas.py,
because numba's cache misses changes to a compiled function in another file.
"""
