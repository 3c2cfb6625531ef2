"""What the command prints, as exceptions, warnings and log records."""

import inspect
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LOG = logging.getLogger("sfedv")
_DIVERTED: ContextVar[logging.Logger | None] = ContextVar("diverted", default=None)
_FLAG = re.compile(r"(?<![\w/.\"-])--([a-z][a-z0-9-]*)(?: <\w+>)?")
# The command only notes these, but few programs show their log, and a search repeats a fit unseen.
_IMPORTANT = re.compile(r"note: this run spends|note: the table: .* cells have a level that")
# The estimators have no parameters for these flags.
_CURES = [
    (re.compile(r"ignore (it|the column|such a column) with --drop"), r"leave \1 out of X"),
    (re.compile(r", (and|or use) --positive|; --positive chooses"), ""),
    (re.compile(r"--missing mean"), "--missing='mean'"),
    (re.compile(r'--not-missing "?([^\s";]+)"?'), r"--not-missing=['\1']"),
]


def _shortened(line: str) -> str:
    """A name or a parameter that a line quotes may be of any length. Its end has the cure."""
    return line if len(line) <= 2000 else f"{line[:1000]}…{line[-1000:]}"


class Error(ValueError):
    """A refusal.

    `error_class` is a class of §7.1 of the specification; or `data` for a table or a file, `setup`
    for a party's folder or configuration, or `stopped` for a run that cannot go on.
    """

    __module__ = "sfedv"

    def __init__(self, message: str, error_class: str) -> None:
        super().__init__("\n".join(map(_shortened, message.split("\n"))), error_class)
        self.error_class = error_class

    def __str__(self) -> str:
        return str(self.args[0])


class TrainingWarning(UserWarning):
    """A run gives away rows, spends privacy, or has a poor result."""

    __module__ = "sfedv"


def _in_python_terms(text: str) -> str:
    # Under Flower a node's config has the command's own flags.
    for flag, cure in () if _DIVERTED.get() else _CURES:
        text = flag.sub(cure, text)
    return _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", text)


def refusal(text: str, error_class: str) -> Error:
    """The exception for an error of the Rust code, less any hint at the command's usage."""
    cause = text.removeprefix("error: ").split("\n\n")[0].strip()
    return Error(_in_python_terms(cause), error_class)


def _callers_level() -> int:
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("sfedv."):
        level, frame = level + 1, frame.f_back
    return level


def tell(line: str) -> None:
    """Passes on one of the command's notes or warnings."""
    is_warning = line.startswith("warning: ") or bool(_IMPORTANT.match(line))
    text = _in_python_terms(line.removeprefix("warning: ").removeprefix("note: "))
    if log := _DIVERTED.get():
        log.log(logging.WARNING if is_warning else logging.INFO, "%s", text)
    elif is_warning:
        warnings.warn(text, TrainingWarning, stacklevel=_callers_level())
    else:
        _LOG.info("%s", text)


@contextmanager
def diverted_to(log: logging.Logger) -> Iterator[None]:
    """Sends notes and warnings alike to `log`, for an operator who reads nothing else."""
    token = _DIVERTED.set(log)
    try:
        yield
    finally:
        _DIVERTED.reset(token)
