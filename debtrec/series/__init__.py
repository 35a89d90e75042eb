"""Read quarterly prices and interest rates from the files that people download and re-save.

Every layout is reduced to candidates, each a named column of values paired with its nearest
column of dates. One is chosen, and only that one is read in full. `reader` takes these steps:

1. `files` makes sheets of cells (`sheet`), with `code_pages` for text and `workbook_worker`.
2. `reshape` makes each sheet's dates run down, and `date_columns` finds them.
3. `tables` gives each column of dates the rows and the columns of values that it dates.
4. `columns` names a candidate for each column, and `stacks` splits those that hold several.
5. `candidates` picks the one that was asked for, or the obvious one, such as the close of `bars`.
6. `observations` reads its `dates` (in many `languages`) and `numerals`, and `checks` tests them.
7. `resample` keeps the last level in each of the `quarters`, which gives the `result`.
"""
