"""Packs a trace and the files of scripts/web into one page."""

import base64
import gzip
import json
import os
import shutil
import tempfile
from pathlib import Path
from string import Template

from . import tools, trace

FOLDER = tools.SCRIPTS / "web"
SCRIPTS = ("trace.js", "frames.js", "map.js", "charts.js", "story.js", "main.js")
PICTURE_SIZE = "1280,1050"


def make_page(recorded: trace.Trace) -> str:
    about = recorded.about | {"kinds": recorded.kinds, "warnings": recorded.warnings()}
    return Template(_read("page.html")).substitute(
        style=_read("style.css"),
        script="\n".join(map(_read, SCRIPTS)),
        about=json.dumps(about).replace("<", "\\u003c"),  # So that no name can end the element.
        records=base64.b64encode(gzip.compress(recorded.data, compresslevel=1, mtime=0)).decode())


def photograph(page: Path, picture: Path) -> None:
    """Saves what the page shows half-way through the run."""
    with tempfile.TemporaryDirectory() as folder:
        shot = Path(folder) / "picture.png"
        tools.call("chromium", "--headless", "--hide-scrollbars", f"--user-data-dir={folder}",
                   *(["--no-sandbox"] if os.getuid() == 0 else []),  # Root cannot have one.
                   f"--window-size={PICTURE_SIZE}", "--virtual-time-budget=60000",
                   f"--screenshot={shot}", page.resolve().as_uri())
        shutil.copyfile(shot, picture)


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
