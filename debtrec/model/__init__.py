"""What happens to a household: coefficients, markets, outcomes, and which kernel answers.

Kernels are imported where they are called, so that bad input is refused before numba loads.
"""
