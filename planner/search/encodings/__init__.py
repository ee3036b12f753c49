"""The usual solution spaces, each with its components, moves, crossovers and distance.

The `Encoding` is frozen and shared, and gives the general methods what they do to whole solutions.
The `Struct` holds one thread's solution inside a state, and has the moves. No move draws a random
number or knows a cost, and each has an exact inverse, so a state can make one, score it and undo
it. An assignment needs no struct, as its move is to write one value.

| Encoding      | Struct      | Moves               | Named crossovers        | Distance |
|---------------|-------------|---------------------|-------------------------|----------|
| `Permutation` | `Order`     | swap, insert        | order, PMX, cycle       | Kendall  |
| `Bits`        | `BitString` | flip                | uniform, 1- and 2-point | Hamming  |
| `Subset`      | `Selection` | add, drop, exchange | greedy                  | Hamming  |
| `Assignment`  |             | reassign            | uniform, 1- and 2-point | Hamming  |
"""
