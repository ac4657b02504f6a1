"""The calculation report, the check table and the terminal summary."""
