"""What holds in a period: its shifts, people, ratings, published rosters and carried-over scores."""
