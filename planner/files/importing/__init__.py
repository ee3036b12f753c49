"""From sheets as people keep them to typed rows.

`layout` finds each sheet's table, header and columns, and `grid` cuts it into lines. `decimals`,
`totals`, `blocks`, `amounts` and `clocks` then work on the grid's text, in that order, until `rows`
can parse it. `new_names` looks at the names that no table has. Whatever is assumed on the way goes
through the `inquiry`, so that the user sees it and can say otherwise.
"""
