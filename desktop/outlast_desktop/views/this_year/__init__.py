"""The This year tab."""
