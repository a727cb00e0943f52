"""The algorithms of Gupta, Jain, Mohanapriya and Tripathi, one module each.

"Budget-feasible Egalitarian Allocation of Conflicting Jobs", AAMAS 2024. In the docstrings, k is the
number of people, n the number of places and w the width of the decomposition.

Each algorithm turns an `Instance` into a `Climb`, which closes the gap between the best allocation
and the bound of a `Record`. `answer` does everything around that.
"""
