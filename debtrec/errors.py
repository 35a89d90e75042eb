"""The errors that debtrec raises on purpose."""


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the mend."""


class RunError(RuntimeError):
    """Good input that could not be carried through: a full disk, a lost cluster."""
