"""The compiled search for log transport, on the core in `problems/routing/search`.

Times are integer milliseconds. A *node* is a load, or after the loads a shift's *home*, which
stands for both ends of its route. Routes are always legal, and a load that fits nowhere is left
over.
"""
