"""What to do: one score, one search and one advised plan, with the figures that explain it."""
