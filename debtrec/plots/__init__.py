"""Pictures of results. Each kind is a `Picture`, and `sheet` lays any of them out.

Labels are Unicode rather than mathtext, and layouts are fixed: both are much faster.
No global matplotlib setting is read for style or left changed.
"""
