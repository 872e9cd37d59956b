"""Sorts what a program prints into progress, warnings and errors."""
import codecs
import os
import re
import sys
import warnings
from types import FrameType

_MESSAGE = re.compile(r"\w+: (warning: |error: |(?=stopped by ))(.*)", re.DOTALL)
_PROGRESS = re.compile(r"(\[[#-]+\] +)?\d+% ")
_CLEAR_LINE = "\033[K"


class JobWarning(UserWarning):
    """A warning of mg_ensemble or mg_analyze."""


def is_watched() -> bool:
    """Whether a person sees the output as it comes: on a terminal, or in a notebook."""
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


def _warn_the_caller(message: str) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, JobWarning, stacklevel=level)


class Transcript:
    """Takes a program's output in chunks. It shows progress, raises warnings, and keeps the first error."""

    def __init__(self, shows_progress: bool) -> None:
        self.output = self.error = self.stop = self.other = ""
        self.warns = True
        self._shows_progress = shows_progress
        self._output_text, self._message_text = (codecs.getincrementaldecoder("utf-8")("backslashreplace")
                                                 for _ in range(2))
        self._unfinished = ""  # the start of a line
        self._kind = self._message = ""  # the current message, which further lines may continue
        self._bar_width = 0

    def take_output(self, chunk: bytes) -> None:
        self.output += self._output_text.decode(chunk)

    def take_messages(self, chunk: bytes) -> None:
        text = self._unfinished + self._message_text.decode(chunk)
        *lines, self._unfinished = re.split(rf"[\r\n]|{re.escape(_CLEAR_LINE)}", text)
        for line in filter(None, lines):
            self._take_line(line)

    def end_message(self) -> None:
        """Take the current message as complete, because another begins or nothing has come for a while."""
        kind, message, self._kind = self._kind, self._message, ""
        if kind == "warning" and self.warns:
            self._show_bar("")
            _warn_the_caller(message)
        elif kind == "error":
            self.error = self.error or message
        elif kind == "stop":
            self.stop = message

    def finish(self) -> None:
        self.take_messages(b"\n")
        self._show_bar("")
        self.end_message()

    def _take_line(self, line: str) -> None:
        if message := _MESSAGE.match(line):
            self.end_message()
            self._kind, self._message = message[1].rstrip(": ") or "stop", message[2]
        elif _PROGRESS.match(line.lstrip()):
            self.end_message()
            if line.startswith("["):
                self._show_bar(line)
            elif self._shows_progress:
                print(line, file=sys.stderr, flush=True)
        elif self._kind and not line.startswith("-----"):  # the first line of one of mpirun's banners
            self._message += "\n" + line
        else:
            self.end_message()
            self.other = (self.other + line + "\n")[-4000:]

    def _show_bar(self, bar: str) -> None:
        """A notebook cannot clear a line, so the bar is padded to cover the last. It would show stderr in red."""
        if bar or self._bar_width:
            stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
            print(f"\r{bar:<{self._bar_width}}", end="" if bar else "\r", file=stream, flush=True)
        self._bar_width = len(bar)
