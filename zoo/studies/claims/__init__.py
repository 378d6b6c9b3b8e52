"""One function for each paper: it trains what it needs, tunes both sides, and gives its findings."""
