"""What morasim raises, and warns with."""


class Error(Exception):
    """Something has failed. Unless it is an `InputError`, the input is not at fault."""

    __module__ = "morasim"


class InputError(Error, ValueError):
    """A setting, a file or an action is not sound. The message is the command line's."""

    __module__ = "morasim"


class KeywordError(InputError, TypeError):
    """There is no such keyword. As for any function, that is a `TypeError` too."""

    __module__ = "morasim"


class InputWarning(UserWarning):
    """What the command line prints as a warning, such as a setting that has no effect."""

    __module__ = "morasim"
