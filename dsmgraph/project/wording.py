"""Numbers, counts and lists as messages and labels write them."""

from __future__ import annotations

from collections.abc import Collection
from itertools import islice


def number(value: float, digits: int = 2) -> str:
    """Round for display, without trailing zeros, and never show a real amount as 0.

    >>> number(111.50), number(3.0), number(-1e-12), number(0.004)
    ('111.5', '3', '0', '0.004')
    """
    if abs(value) < 1e-9:
        return "0"
    if abs(value) < 0.5 * 10**-digits:
        return f"{value:.1g}"
    text = f"{value:.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text


def count(amount: int, noun: str) -> str:
    """Write an amount with its noun.

    >>> count(1, "link"), count(1200, "activity")
    ('1 link', '1,200 activities')
    """
    if amount != 1:
        noun = noun[:-1] + "ies" if noun.endswith("y") and noun[-2] not in "aeiou" else noun + "s"
    return f"{amount:,} {noun}"


def listing(items: Collection[object], most: int = 8, separator: str = ", ") -> str:
    """Join items, cutting a long list short.

    >>> listing("ABCDE", most=3)
    'A, B, C and 2 more'
    """
    shown = separator.join(str(item) for item in islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
