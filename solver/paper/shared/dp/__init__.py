"""The dynamic programme that `two-dp`, `tree-dp`, `type-dp` and `fptas` share.

Each of a number of items takes one option, and the gains of those options must add up to a goal on
every axis. A `Network` says which options go together. `sweep` fills a table of reachable totals for
each of its nodes, and a `Pruner` says which rows are the same and which can no longer reach the goal.
"""
