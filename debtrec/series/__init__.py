"""Quarterly prices and interest rates out of the files that people download and re-save.

A file becomes sheets of cells (`sheets`), the sheets become dated tables (`layout`), one column
is chosen (`choice`), its dates and numbers are read (`timeline`, `numerals`) and checked
(`checks`), and the last level in each quarter is kept (`sampling`).
"""
