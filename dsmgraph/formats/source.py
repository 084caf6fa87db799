"""What every reader shares: the options, the limits, and a file's bytes."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from pathlib import Path

from dsmgraph.common.advice import step
from dsmgraph.common.errors import InputError, LimitError, Problem, require_choice
from dsmgraph.common.options import CONVENTIONS

FORMAT_VERSION = 2
MAX_FILE_BYTES = 1_000_000_000
STANDARD_INPUT = "-"
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """See `read`."""

    convention: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    hours_per_day: float | None = None
    days_per_week: float | None = None
    project: str | None = None
    cell_range: str | None = None
    default_duration: float | None = None

    def __post_init__(self) -> None:
        if self.convention is not None:
            require_choice("convention", self.convention, CONVENTIONS)
        if self.decimal is not None:
            require_choice("decimal", self.decimal, DECIMAL_MARKS)
        if self.default_duration is not None and not 0 <= self.default_duration < inf:
            raise InputError(f"A default duration of {self.default_duration:g} is no time. Give 0 or more days.")
        for amount, most, what in ((self.hours_per_day, 24, "hours a day"), (self.days_per_week, 7, "days a week")):
            if amount is not None and not 0 < amount <= most:
                raise InputError(f"There cannot be {amount:g} working {what}. Give a number above 0, up to {most}.")


@dataclass(frozen=True)
class Source:
    """A file's bytes, with its name for messages."""

    name: str
    data: bytes
    path: Path | None = None

    @classmethod
    def load(cls, path: str | Path) -> Source:
        """Read a file, or standard input for `-`."""
        if str(path) == STANDARD_INPUT:
            source = cls("standard input", sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
        else:
            try:
                _check_size(str(path), Path(path).stat().st_size)
                with Path(path).open("rb") as file:
                    is_regular = Path(path).is_file()
                    source = cls(str(path), file.read() if is_regular else file.read(MAX_FILE_BYTES + 1), Path(path))
            except FileNotFoundError:
                mend = f"Check the path, or make a project with {step('init')}."
                raise InputError(Problem(f"there is no such file or folder. {mend}", str(path))) from None
            except OSError as error:
                raise InputError(Problem(f"it cannot be read: {error.strerror}.", str(path))) from error
        _check_size(source.name, len(source.data))
        if not source.data.strip():
            raise source.error("the file is empty. Save or export it again.")
        return source

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def error(self, message: str, within: str = "") -> InputError:
        """An error about this file, or about a place within it."""
        return InputError(Problem(message, f"{self.name}, {within}" if within else self.name))


def check_version(version: object, place: str) -> int:
    """A file's format version. What a later release wrote is refused, as this one might misread it."""
    for known in range(1, FORMAT_VERSION + 1):
        if version in (known, str(known)):
            return known
    is_newer = str(version).replace(".", "", 1).isdecimal() and float(str(version)) > FORMAT_VERSION
    cause = "is newer than this release reads. Upgrade dsmgraph" if is_newer else "is not known. Save it again"
    raise InputError(Problem(f"its format version, {version}, {cause}.", place))


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(Problem(f"it is past the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. Split the project.", name))
