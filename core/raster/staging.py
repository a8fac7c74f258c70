"""Output files that appear only when all of them are complete."""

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

_FULL_DISK = 1 << 20  # bytes free
_COMPANIONS = {  # by suffix; one with a plus is added to the whole name
    **dict.fromkeys((".tif", ".tiff"), "+.aux.xml +.ovr +.msk .qml"),
    **dict.fromkeys((".gpkg", ".sqlite"), "+-wal +-shm +-journal"),
    ".shp": ".shx .dbf .prj .qpj .cpg .qix .sbn .sbx",
    ".tab": ".ind",
    ".csv": ".csvt",
    ".gml": ".gfs",
}


@contextmanager
def writing(path: str | os.PathLike) -> Iterator[None]:
    """Turn a failure to write into an error that names `path`."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        text = tr("'{path}' could not be written ({reason}).").format(path=path, reason=error.strerror or error)
        raise OutputError(f"{text} {_cure(path, error)}") from error


def _cure(path: str | os.PathLike, error: OSError) -> str:
    """Libraries often lose the cause, so the disk is asked whether it is full."""
    with suppress(OSError):
        if error.errno == errno.ENOSPC or shutil.disk_usage(Path(path).parent).free < _FULL_DISK:
            return tr("The disk is full: free some space, or choose another disk.")
    if isinstance(error, PermissionError):
        return tr("Close any program that uses the file, or choose a folder that you may write to.")
    return tr("Try another file name, folder or format.")


Release = Callable[[Sequence[Path], bool], AbstractContextManager[None]]
"""Has the host program let go of some files meanwhile. It is told whether they will then hold new results."""

_outermost: ContextVar[Staging | None] = ContextVar("staging", default=None)


class Staging:
    """Hands out temporary paths beside the final ones, and on leaving without an error moves all into place, or none.

    One that is entered within another leaves its files to that one, unless it has a `release` of its own.
    """

    def __init__(self, release: Release | None = None) -> None:
        self.release: Release = release or (lambda paths, replaced: nullcontext())
        self._is_host = release is not None
        self._moves: list[tuple[Path, Path]] = []
        self._scratch: list[Path] = []

    def __enter__(self) -> Staging:
        self._outer = None if self._is_host else _outermost.get()
        self._token = _outermost.set(self._outer or self)
        return self

    def path_for(self, final: str | os.PathLike, keep: bool = True) -> Path:
        """Where to write `final` meanwhile. Without `keep`, it is a scratch file."""
        target = Path(os.path.realpath(final))
        temporary = _beside(target)
        with writing(final):
            target.parent.mkdir(parents=True, exist_ok=True)
            temporary.touch(exist_ok=False)
        self._scratch += [temporary, Path(f"{temporary}.aux.xml")]
        if keep:  # the second holds a CRS that GeoTIFF cannot
            self._moves += [(temporary, target), (Path(f"{temporary}.aux.xml"), Path(f"{target}.aux.xml"))]
        return temporary

    def folder_for(self, final: str | os.PathLike) -> Path:
        """A folder in which to write `final`, under its own name, with any files that belong to it."""
        # Not `mkdtemp`, which on Windows tries a protected folder for ever, and keeps others from reading the files.
        # And GDAL would take a folder with a workbook's suffix in its name for the workbook.
        target = Path(os.path.realpath(final))
        folder = _beside(target.with_name("condsim"))
        with writing(final):
            folder.mkdir(parents=True)
        self._scratch.append(folder)
        self._moves.append((folder, target))
        return folder

    def write_text(self, final: str | os.PathLike, text: str) -> None:
        with writing(final):
            self.path_for(final).write_bytes(text.encode("utf-8"))

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        _outermost.reset(self._token)
        if kind is None and self._outer is not None:
            self._outer._moves += self._moves
            self._outer._scratch += self._scratch
            return
        try:
            if kind is None and self._moves:
                self._commit()
        finally:
            for path in self._scratch:
                with suppress(OSError):
                    shutil.rmtree(path) if path.is_dir() else os.remove(path)

    def _commit(self) -> None:
        sources: dict[Path, Path | None] = {}  # of each final file; none for one that must go
        for temporary, final in self._moves:
            if temporary.is_dir():
                sources.update({final.with_name(file.name): file for file in temporary.iterdir()})
            elif temporary.exists():
                sources[final] = temporary
        finals = [final for _, final in self._moves]
        with self.release(finals, True):
            for stale in (path for final in finals for path in companions(final)):
                sources.setdefault(stale, None)
            _replace_all(sources)


def _beside(path: Path) -> Path:
    """A short name, since Windows limits a path's length."""
    return path.with_name(f"{path.name[:12]}.{secrets.token_hex(4)}.partial")


def _replace_all(sources: dict[Path, Path | None]) -> None:
    """Each earlier file keeps a second name until all are replaced, so that it can be put back."""
    earlier, changed = {}, []
    try:
        for final, source in sources.items():
            with writing(final):
                if final.exists():
                    earlier[final] = _beside(final)
                    try:
                        os.link(final, earlier[final])
                    except OSError:  # a memory stick has no links
                        os.replace(final, earlier[final])
                        changed.append(final)
                if source is not None:
                    os.replace(source, final)
                elif final.exists():
                    os.remove(final)
                changed.append(final)
    except BaseException as error:
        stranded = [earlier.pop(final, final) for final in dict.fromkeys(changed) if not _restore(final, earlier)]
        if stranded:
            text = tr("{error} Some files could not be put back as they were: {paths}")
            raise OutputError(text.format(error=error, paths=", ".join(map(str, stranded)))) from error
        raise
    finally:
        for path in earlier.values():
            with suppress(OSError):
                os.remove(path)


def _restore(final: Path, earlier: dict[Path, Path]) -> bool:
    try:
        os.replace(earlier[final], final) if final in earlier else os.remove(final)
    except OSError:
        return False
    return True


def companions(final: Path) -> list[Path]:
    """The files that describe what is at `final` now, such as statistics, indexes and a raster's style."""
    suffixes = _COMPANIONS.get(final.suffix.lower(), "").split()
    paths = [Path(f"{final}{one[1:]}") if one[0] == "+" else final.with_suffix(one) for one in suffixes]
    # A vector layer of the same name may own the style file, and then it stays.
    return [
        path for path in paths if path.is_file() and (path.suffix != ".qml" or b"<rasterrenderer" in path.read_bytes())
    ]


def require_replaceable(paths: Sequence[str | os.PathLike]) -> None:
    """Refuse files that could not be replaced at the end. Windows cannot replace, or rename, one that is open."""
    finals, staging = [Path(os.path.realpath(path)) for path in paths], _outermost.get() or Staging()
    with staging.release(finals, False):
        for path in (path for final in finals for path in (final, *companions(final)) if path.is_file()):
            try:
                os.replace(path, path)
                if sys.platform == "win32" and not os.access(path, os.W_OK):
                    raise PermissionError(errno.EACCES, tr("it is read-only"))
            except OSError as error:
                text = tr(
                    "'{path}' cannot be replaced ({reason}). Close any program that has it open, or use another name."
                )
                raise OutputError(text.format(path=path, reason=error.strerror or error)) from None


def can_write_in(folder: Path) -> bool:
    """By trying, since `os.access` passes a protected folder on Windows."""
    probe = _beside(folder / "condsim")
    try:
        os.mkdir(probe)
        probe.rmdir()
    except OSError:
        return False
    return True
