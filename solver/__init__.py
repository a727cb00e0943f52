"""Fair allocation of conflicting jobs."""
