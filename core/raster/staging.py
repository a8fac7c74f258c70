"""Output files that appear only when all of them are complete.

A run that is cancelled or fails must not leave half of its results, nor destroy those of an earlier run. So each output
is staged: it is written under a temporary name beside its final one, and all are renamed at the end. If one of those
renames fails, the others are undone.

A file's companions are the side files that describe it, such as a raster's statistics or a shapefile's index. Those of
a replaced file would describe the old contents, so they are removed.
"""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Callable

from ..base.errors import OutputError
from ..base.language import tr

_FULL_DISK = 1 << 20  # a disk with fewer bytes free counts as full; a judgement
_NAME_LENGTH = 12  # characters that a temporary name keeps of the final one; a judgement
# The suffixes of a file's companions, by its own suffix. One with a plus is added to the whole name, and any other
# replaces the file's suffix.
_COMPANIONS = {
    **dict.fromkeys((".tif", ".tiff"), ("+.aux.xml", "+.ovr", "+.msk", ".qml")),
    **dict.fromkeys((".gpkg", ".sqlite"), ("+-wal", "+-shm", "+-journal")),
    ".shp": (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx"),
    ".tab": (".ind",),
    ".csv": (".csvt",),
    ".gml": (".gfs",),
}


@contextmanager
def output_errors_named(path: str | os.PathLike) -> Iterator[None]:
    """Raise an `OSError` within the `with` block as an `OutputError` that names `path`, the cause and a cure."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        text = tr("'{path}' could not be written ({reason}).").format(path=path, reason=error.strerror or error)
        raise OutputError(f"{text} {_cure(path, error)}") from error


def _cure(path: str | os.PathLike, error: OSError) -> str:
    """Return a sentence that tells the user what to do about the `error` in writing to `path`."""
    # Libraries often lose the cause, so the disk is asked whether it is full.
    with suppress(OSError):
        if error.errno == errno.ENOSPC or shutil.disk_usage(Path(path).parent).free < _FULL_DISK:
            return tr("The disk is full: free some space, or choose another disk.")
    if isinstance(error, PermissionError):
        return tr("Close any program that uses the file, or choose a folder that you may write to.")
    return tr("Try another file name, folder or format.")


Release = Callable[[Sequence[Path], bool], AbstractContextManager[None]]
"""A context in which the host program, such as QGIS, lets go of some files that it may have open.

Its arguments are the files, and whether they will hold new results afterwards.
"""

_outermost: ContextVar[Staging | None] = ContextVar("staging", default=None)


class Staging:
    """A `with` block that hands out temporary paths, and at its end moves all of those files into place, or none.

    They are moved if the block ends without an error. In any case, no temporary file is left. A staging that is
    entered within another hands its files over to the outermost, so that a whole run replaces its outputs at once.

    The host program gives a `release`, by which it closes the files while they are replaced. A staging that has one
    always counts as the outermost.
    """

    def __init__(self, release: Release | None = None) -> None:
        self.release: Release = release or (lambda paths, replaced: nullcontext())
        self._belongs_to_host = release is not None
        self._moves: list[tuple[Path, Path]] = []  # from a temporary file or folder to the final file
        self._temporaries: list[Path] = []  # to be deleted at the end, if they are still there

    def __enter__(self) -> Staging:
        self._outer = None if self._belongs_to_host else _outermost.get()
        self._token = _outermost.set(self._outer or self)
        return self

    def path_for(self, final: str | os.PathLike, keep: bool = True) -> Path:
        """Create an empty temporary file beside `final`, and any missing folders, and return its path.

        It becomes `final` at the end. Without `keep` it is a scratch file, and is deleted then.
        """
        target = Path(os.path.realpath(final))
        temporary = _temporary_beside(target)
        with output_errors_named(final):
            target.parent.mkdir(parents=True, exist_ok=True)
            temporary.touch(exist_ok=False)
        side_file = Path(f"{temporary}.aux.xml")  # GDAL writes it for a CRS that a GeoTIFF cannot hold
        self._temporaries += [temporary, side_file]
        if keep:
            self._moves += [(temporary, target), (side_file, Path(f"{target}.aux.xml"))]
        return temporary

    def folder_for(self, final: str | os.PathLike) -> Path:
        """Create and return a temporary folder in which to write `final` under its own name.

        At the end, every file in the folder is moved beside `final`. That suits formats of several files, and writers
        that choose the format by the suffix.
        """
        # Not `mkdtemp`, which on Windows tries a protected folder for ever, and keeps others from reading the files.
        # And GDAL would take a folder with a workbook's suffix in its name for the workbook.
        target = Path(os.path.realpath(final))
        folder = _temporary_beside(target.with_name("condsim"))
        with output_errors_named(final):
            folder.mkdir(parents=True)
        self._temporaries.append(folder)
        self._moves.append((folder, target))
        return folder

    def write_text(self, final: str | os.PathLike, text: str) -> None:
        """Stage a file with this `text`, in UTF-8 and with its line ends as they are."""
        with output_errors_named(final):
            self.path_for(final).write_bytes(text.encode("utf-8"))

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        _outermost.reset(self._token)
        has_succeeded = error_type is None
        if has_succeeded and self._outer is not None:
            self._outer._moves += self._moves
            self._outer._temporaries += self._temporaries
            return
        try:
            if has_succeeded and self._moves:
                self._move_into_place()
        finally:
            for path in self._temporaries:
                with suppress(OSError):
                    if path.is_dir():
                        shutil.rmtree(path)
                    else:
                        os.remove(path)

    def _move_into_place(self) -> None:
        """Replace the final files by the staged ones and remove their old companions, while the host lets go."""
        sources: dict[Path, Path | None] = {}  # of each final file; None for one that must go
        for temporary, final in self._moves:
            if temporary.is_dir():
                sources.update({final.with_name(file.name): file for file in temporary.iterdir()})
            elif temporary.exists():
                sources[final] = temporary
        finals = [final for _, final in self._moves]
        with self.release(finals, True):
            # Companions are listed only here, since closing a file may create or remove some.
            for final in finals:
                for companion in side_files(final):
                    sources.setdefault(companion, None)
            _replace_all(sources)


def _temporary_beside(path: Path) -> Path:
    """Return a random `.partial` path in the folder of `path`. Its name is short, since Windows limits a path."""
    return path.with_name(f"{path.name[:_NAME_LENGTH]}.{secrets.token_hex(4)}.partial")


def _replace_all(sources: dict[Path, Path | None]) -> None:
    """Move each source onto its key, the final path, or delete the final file if its source is `None`: all, or none.

    Each earlier file gets a second name as its backup until all are replaced. After any failure or interruption the
    earlier files are put back, and the error is raised. If some cannot be, an `OutputError` names them, by their
    backups if they have any, and those backups are kept.
    """
    backups: dict[Path, Path] = {}
    changed_paths = []
    try:
        for final, source in sources.items():
            with output_errors_named(final):
                if final.exists():
                    backups[final] = _temporary_beside(final)
                    try:
                        os.link(final, backups[final])  # with a link, the final name is never missing
                    except OSError:  # a memory stick has no links
                        os.replace(final, backups[final])
                        changed_paths.append(final)
                if source is not None:
                    os.replace(source, final)
                elif final.exists():
                    os.remove(final)
                changed_paths.append(final)
    except BaseException as error:
        stranded_paths = []
        for final in dict.fromkeys(changed_paths):
            if not _restore(final, backups.get(final)):
                stranded_paths.append(backups.pop(final, final))  # which spares the backup from being deleted below
        if stranded_paths:
            text = tr("{error} Some files could not be put back as they were: {paths}")
            raise OutputError(text.format(error=error, paths=", ".join(map(str, stranded_paths)))) from error
        raise
    finally:
        for backup in backups.values():
            with suppress(OSError):
                os.remove(backup)


def _restore(final: Path, backup: Path | None) -> bool:
    """Put a file's `backup` back, or delete the file if there was none before it. Return whether that succeeded."""
    try:
        if backup is None:
            os.remove(final)
        else:
            os.replace(backup, final)
    except OSError:
        return False
    return True


def side_files(final: Path) -> list[Path]:
    """Return the existing side files that describe what is at `final`, such as statistics, indexes and a style."""
    paths = []
    for suffix in _COMPANIONS.get(final.suffix.lower(), ()):
        path = Path(f"{final}{suffix[1:]}") if suffix.startswith("+") else final.with_suffix(suffix)
        if not path.is_file():
            continue
        # A vector layer of the same name may own the style file, and then it stays.
        if path.suffix != ".qml" or b"<rasterrenderer" in path.read_bytes():
            paths.append(path)
    return paths


def require_replaceable(paths: Sequence[str | os.PathLike]) -> None:
    """Raise `OutputError` if a file at one of the `paths`, or a companion of it, could not be replaced at the end.

    Windows cannot replace a file that is open or read-only, and the user should learn that before a long run. The host
    program lets go of the files for the test, as it will at the end. No file is changed.
    """
    finals = [Path(os.path.realpath(path)) for path in paths]
    staging = _outermost.get() or Staging()
    with staging.release(finals, False):
        for final in finals:
            for path in (final, *side_files(final)):
                if path.is_file():
                    _require_replaceable_file(path)


def _require_replaceable_file(path: Path) -> None:
    """Raise `OutputError` if an existing file cannot be renamed onto itself, or on Windows is read-only."""
    try:
        os.replace(path, path)
        if sys.platform == "win32" and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, tr("it is read-only"))
    except OSError as error:
        text = tr("'{path}' cannot be replaced ({reason}). Close any program that has it open, or use another name.")
        raise OutputError(text.format(path=path, reason=error.strerror or error)) from None


def can_write_in(folder: Path) -> bool:
    """Return whether something can be created in a folder. It tries, as `os.access` passes Windows' protected ones."""
    probe = _temporary_beside(folder / "condsim")
    try:
        os.mkdir(probe)
        probe.rmdir()
    except OSError:
        return False
    return True
