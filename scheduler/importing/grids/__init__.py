"""A sheet with days along one edge: found, unpivoted, dated and accounted for, once for every shape."""
