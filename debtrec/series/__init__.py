"""Quarterly prices and interest rates out of the files that people download and re-save.

A file becomes sheets of cells (`sheets`), which become tables with dates running down (`layout`,
`turning`, `year_grid`). Each series in them is named (`column`, `stacks`) and one is chosen
(`choice`). Its dates and numbers are read (`timeline`, `numerals`) and checked (`checks`), and the
last level in each quarter is kept (`sampling`).
"""
