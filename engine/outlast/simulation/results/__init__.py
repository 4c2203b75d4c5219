"""What a run leaves: each path's outcomes, the ledger, and the result."""
