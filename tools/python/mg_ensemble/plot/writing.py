"""Writes mg_plot's output so that no failed write goes unnoticed. NFS may report one only at fsync or close."""
import errno
import io
import os
import shutil
import stat
from pathlib import Path
from typing import IO, Any


def require_written(stream: IO[Any]) -> None:
    """Flush a stream and, if it leads to a regular file, wait until the data are on the disk.

    :param stream: The open stream.
    :raises OSError: If any write to it has failed.
    """
    stream.flush()
    try:
        descriptor = stream.fileno()
    except (io.UnsupportedOperation, AttributeError):  # a stream in memory
        return
    if not stat.S_ISREG(os.fstat(descriptor).st_mode):
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # which means that the file system has nothing to sync
            raise
    os.close(os.dup(descriptor))


def _write_in_place(path: Path, content: bytes) -> None:
    with open(path, "wb") as file:
        file.write(content)
        require_written(file)


def replace_file(path: Path, content: bytes) -> None:
    """Write a file. An earlier one stays until the new one is on the disk, which then takes its mode.

    :param path: The file.
    :param content: All its bytes.
    :raises OSError: If the file cannot be written.
    """
    target = Path(os.path.realpath(path))  # a rename would replace a symbolic link
    if path.exists() and not (path.is_file() and os.access(target.parent, os.W_OK)):
        return _write_in_place(path, content)  # a pipe, a device, or a file in a folder that allows no rename
    temporary = target.with_name(f"{target.name}.{os.getpid()}.tmp")
    try:
        _write_in_place(temporary, content)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
