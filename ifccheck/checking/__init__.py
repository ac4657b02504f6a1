"""The rule protocol, and the runner that turns rules into results."""
