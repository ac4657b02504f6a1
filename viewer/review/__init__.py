"""The review page: served by trame, or written as one HTML file."""
