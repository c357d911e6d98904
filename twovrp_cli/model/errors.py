"""The one error that users are meant to see."""


class InputError(ValueError):
    """A file, flag or argument is wrong. The message names the file, the place and the cause."""
