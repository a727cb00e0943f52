"""What the algorithms of the paper share: the problem in its terms, graphs, and the search around each."""
