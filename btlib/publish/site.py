"""Build the site from executed chapters, so that none of them runs twice."""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import nbformat
import yaml

from . import LAUNCH
from .book import Book, Chapter
from .ledger import Run
from .notebooks import plain_notebooks


def build(book: Book, runs: Sequence[Run], out: Path, lite: bool = False) -> bool:
    """Write ``out/html``, and say whether that worked. Sphinx's warnings count as errors."""
    stage = out / "stage"
    # A fresh folder each time: Sphinx does not repeat the warnings of pages it has cached.
    shutil.rmtree(stage, ignore_errors=True)
    executed = {run.chapter: run.notebook for run in runs}
    for path in [*book.files(), book.root / "_toc.yml"]:
        target = stage / path.relative_to(book.root)
        target.parent.mkdir(parents=True, exist_ok=True)
        if notebook := executed.get(Chapter(path)):
            nbformat.write(notebook, target.with_suffix(".ipynb"))
        else:
            shutil.copyfile(path, target)
    shutil.copyfile(out / "ledger.json", stage / "ledger.json")
    config = yaml.safe_load((book.root / "_config.yml").read_text(encoding="utf-8"))
    config["execute"] = {"execute_notebooks": "off"}
    editions = ["lite"] * lite + ["pdf"] * (out / "book.pdf").is_file()
    config["sphinx"]["config"]["btlib_editions"] = editions
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")

    print("Building the site.", file=sys.stderr)
    command = [*LAUNCH, "jupyter_book.cli.main:main", "build", str(stage)]
    command += ["--warningiserror", "--keep-going", "--quiet"]
    process = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if process.returncode:
        print(process.stderr.partition("Traceback")[0] or process.stderr, file=sys.stderr)
        return False
    html = stage / "_build" / "html"
    # The download button offers these, and MyST would not render where they are opened.
    for page, notebook in plain_notebooks(book, executed).items():
        if page in executed:
            offered = html / "_sources" / page.path.relative_to(book.root).with_suffix(".ipynb")
            nbformat.write(notebook, offered)
    if "pdf" in editions:
        shutil.copy(out / "book.pdf", html)
    if lite:
        from .lite import build as build_lite

        build_lite(book, html / "lite")
    shutil.rmtree(out / "html", ignore_errors=True)
    shutil.move(html, out / "html")
    return True
