"""The one error that users see."""


class InputError(Exception):
    """Input that cannot be used. The message names the file, the place and the remedy."""
