"""Sets design alternatives side by side: quantities, cost and verdict."""
