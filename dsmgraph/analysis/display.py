"""How a notebook shows a plan. Drawing comes after analysis, so the package itself plugs that in."""

from collections.abc import Callable
from typing import Any

plan_html: Callable[[Any], str]
