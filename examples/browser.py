"""Headless Chromium, for the report's tests, the gallery and a benchmark."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's browser, with its own traffic turned off."""
    # Chromium's sandbox does not start under root.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        flags = [*_QUIET.split(), "--disable-sync"]
        with playwright.chromium.launch(executable_path=CHROMIUM, args=flags, chromium_sandbox=not is_root) as browser:
            yield browser
