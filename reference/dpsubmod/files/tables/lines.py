"""From bytes to numbered lines of text. No line's bytes alter how another line is decoded."""

import codecs
import json
import re
from collections.abc import Iterator
from functools import partial
from io import BufferedIOBase, BufferedReader, TextIOWrapper
from typing import Any, cast

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files.text import require_text
from dpsubmod.validation import show

_WIDE = ("utf-16", "utf-32")


class Lines:
    """The lines of a stream that are not blank. A line ends at LF, CR or CRLF, and nowhere else.

    Attributes:
        encoding: What a byte-order mark shows, or else what the user stated, if either.
    """

    def __init__(self, stream: BufferedIOBase, stated: str | None) -> None:
        self._stream = BufferedReader(cast(Any, stream))
        require_text(start := self._stream.peek(8))
        marked = json.detect_encoding(start[:4])
        self._stated = None if stated is None else _text_encoding(stated)
        self.encoding = self._stated if marked == "utf-8" else marked

    def __iter__(self) -> Iterator[tuple[int, str]]:
        # UTF-16 and UTF-32 have line ends of their own. Other text is cut into lines before it is decoded.
        wide = (self.encoding or "").startswith(_WIDE)
        text = TextIOWrapper(self._stream, self.encoding if wide else "latin-1", "surrogatepass")
        size, longest, stated = 0, limits.ROW_CHARACTERS, self.encoding == self._stated and self._stated
        try:
            for number, line in enumerate(iter(partial(text.readline, longest + 1), ""), 1):
                if (length := len(line)) > longest:
                    raise InputError(f"line {number} is longer than the limit of {longest:,} characters")
                if (size := size + length) > limits.TABLE_BYTES:
                    raise InputError(f"is larger than the limit of {limits.TABLE_BYTES // 2**30} GiB")
                if (stated or not line.isascii()) and not wide:
                    line = _decoded(line, stated or None)
                # DOS ends a file with Ctrl-Z, and files joined end to end keep their byte-order marks.
                if (line := line.strip("\n\ufeff\x1a")) and not line.isspace():
                    yield number, line
        except UnicodeError:
            raise InputError(f"is not valid {self.encoding} text; save it as UTF-8") from None
        finally:
            if not text.closed:  # The stream is the caller's to close.
                text.detach().detach()

    def without_a_header(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """The same lines, for a file whose first bytes are a private row's.

        That row could begin like a byte-order mark, and so garble all the others. Garbled text is not ASCII.
        """
        marked, stated = (
            (name or "utf-8").removesuffix("-sig")[:6] for name in (self.encoding, self._stated)
        )
        for number, line in lines:
            if marked != stated and (not line.isascii() or "\0" in line):
                raise InputError(
                    f"has no header, and begins like {marked}; if it is, give ", Option("encoding", marked)
                )
            yield number, line


def _decoded(line: str, stated: str | None) -> str:
    """The text of a line that holds one character for each byte. A zero character marks it as a bad row."""
    import ftfy  # slow to load, and most files are ASCII

    try:
        if stated:
            return line.encode("latin-1").decode(stated)
        # ftfy reads UTF-8 and Windows-1252. It gets each word alone, so that a damaged comment cannot alter
        # the name of the person beside it.
        return re.sub("[\x80-\xff]+", lambda run: ftfy.guess_bytes(run[0].encode("latin-1"))[0], line)
    except UnicodeError:
        return "\0"


def _text_encoding(name: str) -> str:
    """Python's own name for an encoding whose lines can be found."""
    try:
        own = codecs.lookup(name).name
        if own.startswith(_WIDE) or (b"a,\n".decode(own) == "a,\n" and own != "idna"):
            return own
    except (LookupError, ValueError):
        pass
    raise InputError(f"{show(name)} is not a text encoding; try ", Option("encoding", "utf-8"))
