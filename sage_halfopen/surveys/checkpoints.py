"""
The checkpoint of a survey: plain text that is only ever parsed as JSON.

In format 1 each line is a JSON value, a space, and the CRC-32 of that value's text in eight
hexadecimal digits. The first value is the header, an object. The next are ``[index, *row]`` for
the members in order (see ``rows``). A finished survey ends with ``{"members": count}``.
"""

from __future__ import annotations

import codecs
import errno
import fcntl
import json
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ..support.versions import check_format
from .rows import Member, Row, frozen

FORMAT = 1
_KIND = "sage_halfopen period survey"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _line(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"))
    return f"{text} {zlib.crc32(text.encode()):08x}\n"


def _parse(line: str) -> Any:
    """Return the value on a line, or ``None`` if the line is not whole."""
    text, _, check = line.rpartition(" ")
    try:
        return json.loads(text) if f"{zlib.crc32(text.encode()):08x}" == check else None
    except ValueError:
        return None


class Checkpoint:
    """The file at ``path``, for the survey of order ``m`` over the family called ``family``."""

    def __init__(self, path: Any, m: int, family: str | None) -> None:
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"checkpoint is {path!r}; give the name of a file")
        self.path = Path(path).expanduser().resolve()
        if self.path.is_dir() or not self.path.parent.is_dir():
            raise ValueError(f"checkpoint is {path}; give the name of a file in an existing folder")
        self._header = {"kind": _KIND, "format": FORMAT, "m": m, "family": family}
        #: The number of rows in the file, and whether the survey ended there.
        self.count, self.finished = 0, False
        self._seen: tuple[int, int] | None = None

    def _refusal(self, cause: str, mend: str = "choose another file") -> ValueError:
        return ValueError(f"checkpoint {self.path} {cause}; it is left as it is, so {mend}")

    def _lines(self) -> Iterator[tuple[int, str]]:
        with self.path.open("rb") as raw:
            start = raw.read(4)
        encoding = next(
            (name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8-sig"
        )
        with self.path.open(encoding=encoding, errors="replace") as text:
            yield from ((n, line.strip()) for n, line in enumerate(text, 1) if line.strip())

    def _check_header(self, line: str) -> None:
        stated = re.match(r'\{"kind":"%s","format":(\d+),' % _KIND, line)
        if stated:
            check_format(int(stated[1]), FORMAT, f"checkpoint {self.path}")
        header = _parse(line)
        if not stated or not isinstance(header, dict):
            raise self._refusal("does not begin like the checkpoint of a survey")
        for key in ("m", "family"):
            ours, theirs = self._header[key], header.get(key)
            if None not in (ours, theirs) and ours != theirs:
                raise self._refusal(f"is from a different survey, with {key} = {theirs}")

    def _values(self) -> Iterator[Any]:
        """Yield the values after the header. Only the last line may be broken; it is skipped."""
        lines = self._lines()
        _, first = next(lines, (0, ""))
        second = next(lines, None)
        if second is None and _line(self._header).startswith(first):
            return
        self._check_header(first)
        expected, broken = 0, None
        for number, line in chain([second] if second else [], lines):
            value = _parse(line)
            is_row = isinstance(value, list) and len(value) == 5 and value[0] == expected
            fits = expected >= 0 and (is_row or value == {"members": expected})
            if broken or (value is not None and not fits):
                mend = "delete the lines from there on, or choose another file"
                raise self._refusal(f"is damaged at line {broken or number}", mend)
            if fits:
                expected = expected + 1 if is_row else -1
                yield value
            else:
                broken = number

    def rows(self) -> Iterator[Row]:
        """Yield the rows in the file."""
        return (frozen(value[1:]) for value in self._values() if isinstance(value, list))

    def _stamp(self) -> tuple[int, int] | None:
        status = self.path.stat() if self.path.exists() else None
        return (status.st_size, status.st_ino) if status and status.st_size else None

    def skip_recorded(self, members: Iterator[Member]) -> None:
        """Take from ``members`` those that the file has, and check that they are the same."""
        self._seen = self._stamp()
        for value in self._values() if self._seen else ():
            self.finished = isinstance(value, dict)
            if next(members, None) != (None if self.finished else frozen(value[1:3])):
                raise self._refusal(f"is from a different survey: member {self.count} differs")
            self.count += not self.finished

    def _lock(self, file: IO[str]) -> None:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):  # other file systems have no locks
                raise self._refusal("is in use by a running survey", "wait for that one") from None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Replace the file by a clean copy, in one step, and hold it open for :meth:`append`."""
        fresh = self.path.with_name(self.path.name + ".new")
        with self.path.open("a") as old:
            self._lock(old)
            if self._stamp() != self._seen:
                raise self._refusal("is in use by a running survey", "wait for that one")
            with fresh.open("w", encoding="ascii", newline="\n") as self._file:
                self._lock(self._file)
                self._write(chain([self._header], self._values()))
                fresh.replace(self.path)
                yield
                self._write([{"members": self.count}])

    def _write(self, values: Iterable[Any]) -> None:
        self._file.writelines(map(_line, values))
        self._file.flush()
        os.fsync(self._file.fileno())

    def append(self, rows: list[Row]) -> None:
        """Add ``rows``, and see that they reach the disk."""
        self._write([index, *row] for index, row in enumerate(rows, self.count))
        self.count += len(rows)
