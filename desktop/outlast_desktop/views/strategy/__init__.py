"""The pages of the advised steps, of conversions and of the ways to draw on savings."""
