"""The rules that every workplace has, from its employees, jobs, ratings, leave and availability."""
