"""Pictures of results. Each kind is a `Picture`, and `sheet` lays any of them out.

Labels are Unicode rather than mathtext, and layouts are fixed: both are much faster.
Our own figures ignore the user's matplotlib settings, and leave them as they were.
"""
