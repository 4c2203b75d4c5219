"""What markets do not change: the clock, flows, benefits, saving, property and health coverage."""
