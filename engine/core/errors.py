"""The one exception that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the field or row, the cause and the remedy."""


class MissingInput(InputError):
    """Nothing is wrong, but the user has yet to supply something. Pages show it as a prompt."""
