import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from dpsubmod import InputError
from dpsubmod.files.output import check_writable, write_atomically, write_new


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"before")
    return tmp_path / "old"


def test_a_failed_write_leaves_the_old_file_and_no_draft(old, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(old, b"after")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"before"]


def test_a_link_is_followed_and_the_mode_is_kept(old):
    old.chmod(0o600)
    (link := old.with_name("link")).symlink_to(old)
    write_atomically(link, b"after")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"after", 0o600)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_recognised_under_another_name(old, link):
    link(old, old.with_name("alias"))
    with pytest.raises(InputError, match="is an input"):
        check_writable(old.with_name("alias"), [old])


@pytest.mark.parametrize(("name", "message"), [("no/file", "does not exist"), (".", "is a folder")])
def test_a_hopeless_path_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_writable(tmp_path / name)


def test_the_draft_of_a_private_file_is_private_and_a_new_file_is_as_usual(old, monkeypatch):
    modes = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: modes.append(os.fstat(descriptor).st_mode & 0o777))
    usual = old.stat().st_mode & 0o777
    old.chmod(0o640)
    write_atomically(old, b"after")
    write_atomically(old.with_name("new"), b"new")
    assert (modes, old.stat().st_mode & 0o777) == ([0o600, usual], 0o640)


def test_writers_at_one_time_get_a_file_each_and_replace_nothing(old):
    contents = [str(k).encode() for k in range(8)]
    with ThreadPoolExecutor(8) as pool:
        paths = list(pool.map(lambda content: write_new(old, content), contents))
    assert [path.read_bytes() for path in (old, *paths)] == [b"before", *contents]
    assert {path.name for path in paths} == {f"old-{k}" for k in range(2, 10)}
