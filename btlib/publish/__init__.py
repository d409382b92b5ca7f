"""Runs the chapters, gathers the ledger and builds the site. Use it through the command line."""

import sys

# Where JupyterLab has installed this grammar, importing nbformat spends seconds on compiling it.
# No notebook needs it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

# Imports and Sphinx make many objects that last, so it pays to collect garbage less often.
LAUNCHER = """import atexit, gc, pkgutil, sys
sys.modules["rfc3987_syntax"] = None
gc.set_threshold(50_000)
atexit.register(gc.freeze)
pkgutil.resolve_name(sys.argv.pop(1))()"""
#: Followed by "module:function" and arguments, this runs a tool in a process of its own.
LAUNCH = sys.executable, "-c", LAUNCHER
