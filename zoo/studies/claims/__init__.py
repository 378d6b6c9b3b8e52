"""One function for each paper: it trains what it needs, and tunes the sides that the plan compares."""
