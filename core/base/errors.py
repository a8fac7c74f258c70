"""The errors that condsim raises. Each message names the cause and the cure."""


class CondsimError(Exception):
    """Any error that condsim raises on purpose."""


class InputError(CondsimError, ValueError):
    """The data or the settings cannot be used as they are."""


class OutputError(CondsimError, OSError):
    """A result could not be written. Earlier files at the output paths are intact."""


class Cancelled(CondsimError):
    """The user stopped the run."""
