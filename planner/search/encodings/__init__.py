"""The usual solution spaces, each with its components, moves, crossovers and distance.

Each module has two classes. The `Encoding` is frozen and shared, and gives the general methods
what they do to whole solutions. The `Struct` holds one thread's solution inside a state, and has
the moves. No move draws a random number or knows a cost, and each has an exact inverse, so a
state can make one, score it and undo it.

| Space       | Encoding                 | Struct      | Moves                 |
|-------------|--------------------------|-------------|-----------------------|
| permutation | `Permutation`            | `Order`     | swap, insert, reverse |
| bits        | `Bits`                   | `BitString` | flip                  |
| subset      | `Subset`                 | `Selection` | add, drop, exchange   |
| assignment  | `Assignment`, `Grouping` | `Labels`    | reassign, swap        |
"""
