"""The manual: its commands run, and its links, paths and table of settings are true."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from conftest import BUILD_SECONDS, LAUNCHER, Twohand
from twohand_cli.tree import HOME
from twohand_package import install

PAGES = [HOME.source / "README.md", *sorted((HOME.source / "docs").rglob("*.md"))]
EXTRAS = HOME.source / "extras"
EXTRA_PAGES = sorted(EXTRAS.glob("*/README.md"))
PAGES += EXTRA_PAGES
SOURCE_FOLDERS = "boot|docs|drivers|extras|kernel|labs|lib|mm|scripts|tests|user"


def name(page: Path) -> str:
    return str(page.relative_to(HOME.source))


def is_missing(path: Path) -> bool:
    """The manual describes the extras even where they have all been deleted."""
    return not path.exists() and (EXTRAS.exists() or not path.resolve().is_relative_to(EXTRAS))


def commands(page: Path) -> str:
    return "".join(re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL))


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=name)
def test_the_commands_of_a_page_succeed(page: Path, tmp_path: Path) -> None:
    """They run in a stand-in for the checkout, so that what they write is thrown away."""
    for folder in ("docs", "tests", "user"):
        (tmp_path / folder).symlink_to(HOME.source / folder)
    (tmp_path / "build").mkdir()
    path = f"{LAUNCHER.parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-exo", "pipefail", "-c", commands(page)], cwd=tmp_path,
                          env={**os.environ, "PATH": path}, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, errors="replace", timeout=BUILD_SECONDS)
    if not EXTRAS.exists() and (lack := re.search(r"needs extras/\w+", done.stderr)):
        pytest.skip(f"the rest of {name(page)} {lack[0]}")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def test_every_link_leads_somewhere() -> None:
    broken = [f"{name(page)}: {target}" for page in PAGES
              for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose(page))
              if is_missing(page.parent / target)]
    assert broken == []


def test_every_page_is_linked_to() -> None:
    linked = {(page.parent / target).resolve() for page in PAGES
              for target in re.findall(r"\]\(([^)#]+\.md)", prose(page))}
    assert [name(page) for page in PAGES[1:]
            if page.resolve() not in linked and page not in EXTRA_PAGES] == []


def test_every_source_file_that_is_named_exists() -> None:
    missing = [f"{name(page)}: {path}" for page in PAGES
               for path in re.findall(rf"`((?:{SOURCE_FOLDERS})/[a-z_0-9/.S-]*)`", prose(page))
               if is_missing(HOME.source / path) and page.name != "adding-a-policy.md"
               and not path.startswith(str(install.TREE))]
    assert missing == []


def test_the_table_of_settings_is_the_kernels(twohand: Twohand) -> None:
    table = twohand.call("settings").stdout
    assert "| `replace` | two-handed |" in table
    page = (HOME.source / "docs" / "settings.md").read_text()
    assert table in page if EXTRAS.exists() else set(table.splitlines()) <= set(page.splitlines())
