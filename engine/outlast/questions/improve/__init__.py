"""Improve my plan: one search over every choice, for the most spending that lasts."""
