"""Critical chain, buffers and diagrams from a design structure matrix.

The public names are listed in `__init__.pyi` and load on first use, so that a command pays only for
the libraries that it needs.
"""

from importlib import import_module as _import_module

import lazy_loader

from dsmgraph.analysis import display as _display

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_display.plan_html = lambda plan: _import_module("dsmgraph.drawing.notebook").plan_html(plan)
