"""Output files that appear only when all of them are complete."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..base.errors import OutputError
from ..base.language import tr

_FULL_DISK = 1 << 20  # bytes free
_RASTER_SIDECARS = (".aux.xml", ".ovr", ".msk")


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


class Staging:
    """Hands out temporary paths beside the final ones, and on leaving without an error moves them into place."""

    def __init__(self) -> None:
        self._files: list[tuple[Path, Path | None]] = []

    def __enter__(self) -> Staging:
        return self

    def path_for(self, final: str | os.PathLike, keep: bool = True) -> Path:
        """Where to write `final` meanwhile. Without `keep`, it is a scratch file."""
        target = Path(os.path.realpath(final))
        temporary = target.with_name(f"{target.name[:180]}.{secrets.token_hex(4)}.partial")
        with writing(final):
            target.parent.mkdir(parents=True, exist_ok=True)
            temporary.touch(exist_ok=False)
        self._files.append((temporary, target if keep else None))
        return temporary

    def write_text(self, final: str | os.PathLike, text: str) -> None:
        with writing(final):
            self.path_for(final).write_bytes(text.encode("utf-8"))

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            for temporary, final in self._files:
                if kind is None and final is not None:
                    with writing(final):
                        _move(temporary, final)
        finally:
            for temporary, _final in self._files:
                for suffix in ("", *_RASTER_SIDECARS):
                    with suppress(OSError):
                        os.remove(f"{temporary}{suffix}")


def _move(temporary: Path, final: Path) -> None:
    os.replace(temporary, final)
    if final.suffix.lower() not in (".tif", ".tiff"):
        return
    # Statistics, overviews and styles describe the raster that was here before.
    stale = [Path(f"{final}{suffix}") for suffix in _RASTER_SIDECARS]
    if _is_raster_style(final.with_suffix(".qml")):
        stale.append(final.with_suffix(".qml"))
    for path in stale:
        path.unlink(missing_ok=True)
    if os.path.exists(f"{temporary}.aux.xml"):  # holds a CRS that GeoTIFF cannot
        os.replace(f"{temporary}.aux.xml", f"{final}.aux.xml")


def _is_raster_style(path: Path) -> bool:
    """A vector layer of the same name may own the style file, and then it stays."""
    return path.is_file() and b"<rasterrenderer" in path.read_bytes()
