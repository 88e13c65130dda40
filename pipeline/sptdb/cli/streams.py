"""Standard output and error, when they are closed or full or nobody reads them any more."""

import errno
import io
import os
import stat
import sys
from contextlib import nullcontext
from typing import Any, TextIO

from sptdb.errors import BadInput
from sptdb.render.progress import Display


class ReaderLeft(BaseException):
    """The program that reads our results, such as `head`, has seen enough."""


class _Outlet(io.RawIOBase):
    """Tells a failure of this stream from that of any other pipe or file. It fails only once."""

    def __init__(self, stream: TextIO | None, descriptor: int) -> None:
        self.stream, self.descriptor, self.failed = stream, descriptor, False
        self.beside: Display | None = None  # if both may reach one screen or file
        if stream is None:  # or the next file that is opened would take its descriptor
            self._discard()

    def _discard(self) -> None:
        null = os.open(os.devnull, os.O_WRONLY)
        if null != self.descriptor:
            os.dup2(null, self.descriptor)
            os.close(null)
        os.set_inheritable(self.descriptor, True)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.descriptor

    def isatty(self) -> bool:
        return self.stream is not None and self.stream.isatty()

    def write(self, data: Any) -> int:
        if self.failed:
            return len(data)
        try:
            if self.stream is None:
                raise OSError(errno.EBADF, "it is closed")
            with self.beside.aside(data[-1:] == b"\n") if self.beside else nullcontext():
                self.stream.buffer.write(data)
                self.stream.flush()
        except OSError as error:
            self.failed = True
            self._discard()
            if self.descriptor == 2:  # work goes on without its progress and hints
                return len(data)
            if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
                raise ReaderLeft from None
            raise BadInput(f"cannot write to standard output: {error.strerror}") from error
        return len(data)


def guard() -> Display:
    """From now on only lost results stop a command, by `ReaderLeft` or `BadInput`.

    Returns a display of progress that makes way for all other output.
    """
    out, err = _Outlet(sys.stdout, 1), _Outlet(sys.stderr, 2)
    # θ and × must survive any locale.
    sys.stdout = io.TextIOWrapper(out, "utf-8", line_buffering=out.isatty())
    encoding = err.stream.encoding if err.stream else "utf-8"
    sys.stderr = io.TextIOWrapper(err, encoding, "backslashreplace", line_buffering=True)
    own: Any = _Outlet(err.stream, 2)
    err.beside = Display(io.TextIOWrapper(own, encoding, "backslashreplace"))
    # What a pipe takes, as to `less` or `tee`, may come out on the terminal.
    if os.path.sameopenfile(1, 2) or (err.isatty() and stat.S_ISFIFO(os.fstat(1).st_mode)):
        out.beside = err.beside
    return err.beside
