"""Pure functions of numbers. Lengths and forces are in SI; traffic is counted by the day and the year."""
