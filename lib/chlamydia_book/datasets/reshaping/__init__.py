"""Counts in any layout, turned into one row for each area, year, sex and age group.

`blocks` cuts a sheet into tables, `columns` finds the job of each column, and `meanings` gives
each number the `labels` of its row, its column and its `captions`, which makes it one of the
`facts`. `selection`, `areas`, `years` and `bands` bring those to one for each measure of a row,
and `pivot` lays them out. Nothing here knows a publisher, or a method of estimating.
"""
