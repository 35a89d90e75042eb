"""The command line: parse, call one analysis, report.

Nothing here imports numba or matplotlib at the top, so that help and bad input answer at once.
"""
