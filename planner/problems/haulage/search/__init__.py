"""The compiled search for log transport.

Times are whole milliseconds. A *node* is a load, or after the loads a shift, which stands for both
ends of its route. Routes are always legal, and a load that fits nowhere is left over.
"""
