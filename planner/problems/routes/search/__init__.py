"""The compiled search for delivery routes, on the core in `problems/routing/search`.

Times are minutes. The *nodes* are the calls, and after them a *home* for each vehicle. Vehicles
that are alike stand together, as one *type*. A *job* goes by its first node, and a ride's delivery
is the node after its pickup.
"""
