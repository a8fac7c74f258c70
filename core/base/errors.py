"""The errors that condsim raises. Each message names the cause and the cure, so it can be shown to a user as it is."""


class CondsimError(Exception):
    """Any error that condsim raises on purpose, and the base of `InputError`, `OutputError` and `Cancelled`.

    It is raised itself where neither the input nor an output is at fault: a library is missing, or a Dask cluster
    cannot be used. `str(error)` gives the cause and the cure.

    Examples
    --------
    >>> import condsim
    >>> try:
    ...     condsim.Settings(neighbours=0)
    ... except condsim.CondsimError as error:
    ...     print(error)
    NEIGHBOURS is 0. Give a whole number of 1 or more.
    """


class InputError(CondsimError, ValueError):
    """The data or the settings cannot be used as they are. It is also a `ValueError`.

    The message may name an argument by the id of its Processing parameter, such as CELL_SIZE for `cell_size`.

    Examples
    --------
    >>> import condsim
    >>> try:
    ...     condsim.Grid.from_extent((0, 100, 0, 50), cell_size=-5)
    ... except condsim.InputError as error:
    ...     print(error)
    CELL_SIZE is -5. Give a number above zero.
    """


class OutputError(CondsimError, OSError):
    """A result could not be written, as when the disk is full or another program holds the file.

    Earlier files at the output paths are intact. It is also an `OSError`. A path in a folder that cannot be written to
    is refused before the run, with `InputError`.

    Examples
    --------
    >>> import os, tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 30), cell_size=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = condsim.Outputs(os.path.join(folder, "maps.tif"))
    ...     try:
    ...         result = condsim.simulate(None, grid, "1 spherical(20)", seed=1, outputs=outputs)
    ...     except condsim.OutputError as error:
    ...         print("Not saved:", error)
    ...     else:
    ...         print("Saved.")
    Saved.
    """


class Cancelled(CondsimError):
    """The user stopped the run: the `is_cancelled` of its `Feedback` returned true. No output was changed.

    Examples
    --------
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 30), cell_size=10)
    >>> feedback = condsim.Feedback(is_cancelled=lambda: True)
    >>> try:
    ...     condsim.simulate(None, grid, "1 spherical(20)", seed=1, feedback=feedback)
    ... except condsim.Cancelled as error:
    ...     print(error)
    Cancelled. No output was changed.
    """
