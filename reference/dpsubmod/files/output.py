"""Writing a file so that it is never half written, and never in place of an input."""

import itertools
import os
import secrets
import stat
from collections.abc import Iterable
from pathlib import Path

from dpsubmod.errors import InputError
from dpsubmod.files.text import PathLike, errors_naming


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is one of `inputs`."""
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    with errors_naming(path):
        if not os.path.isdir(folder):
            raise InputError("cannot be written: its folder does not exist")
        try:
            mode = os.stat(target).st_mode
        except FileNotFoundError:
            pass
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}") from None
        else:
            if not stat.S_ISREG(mode):
                raise InputError("cannot be written: it is a folder or a device, not a file")
            if any(os.path.exists(source) and os.path.samefile(target, source) for source in inputs):
                raise InputError("is an input, so it will not be overwritten")
            if not os.access(target, os.W_OK):
                raise InputError("cannot be written: it is read-only")
        if not os.access(folder, os.W_OK | os.X_OK):
            raise InputError("cannot be written: its folder is read-only")


def write_atomically(path: PathLike, content: bytes) -> None:
    """Give the file this content, or leave it as it was. A symbolic link is followed."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".dpsubmod-{secrets.token_hex(8)}.tmp")
    # The file that is replaced may be private, so until it has that file's mode the draft is ours alone.
    mode = 0o600 if target.exists() else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            _copy_access(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def write_new(path: PathLike, content: bytes) -> Path:
    """Write under the first free name of "a.json", "a-2.json", …, and return it. Nothing is replaced."""
    first = target = Path(path)
    for number in itertools.count(2):
        try:
            # The name is claimed in one step, so two programs that write at once get different names.
            target.touch(exist_ok=False)
            break
        except FileExistsError:
            target = first.with_stem(f"{first.stem}-{number}")
        except OSError as error:
            raise InputError(f"{target}: cannot be written: {error.strerror}") from None
    try:
        write_atomically(target, content)
    except BaseException:
        target.unlink()
        raise
    return target


def _copy_access(target: Path, draft: Path) -> None:
    """The same mode under another group would admit other readers, so the group is kept or shut out."""
    old = target.stat()
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:
        try:
            os.chown(draft, -1, old.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG
    draft.chmod(mode)
