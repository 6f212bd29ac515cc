"""Turns the words of `twohand sim` into runs."""

import argparse
import re

from ..errors import WrongCall
from ..notation import parse_size
from .account import Run
from .engine import MAX_FRAMES, Catalog

MAX_RUNS = 20_000
MAX_PAGE_SIZE = 1 << 40
MAX_PROCESSES = 100
LOCAL_DEFAULT = "lru"  # Replaces under a resident-set policy, unless another is named.
ALIASES = {"optimal": "opt", "min": "opt", "belady": "opt", "ws": "working-set", "ageing": "aging"}

# The settings that decide what a policy does, for the heading of its table.
SETTINGS_OF = {"two-handed": ["handspread"], "random": ["seed"], "wsclock": ["window"],
               "fixed": ["quota"], "working-set": ["window"], "pff": ["pff_grow", "pff_shrink"],
               "vsws": ["vsws_m", "vsws_l", "vsws_q"], "trim": ["trim_percent"]}


def frame_counts(text: str) -> list[int]:
    """3, 3,4,8, 1-8 or 100-2000:100."""
    counts: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r" *(\d{1,9})(?:(?:-|\.\.)(\d{1,9})(?::(\d{1,9}))?)? *", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        stride = int(match[3] or 1) if match else 0
        if not (1 <= first <= last <= MAX_FRAMES and stride):
            raise argparse.ArgumentTypeError(
                f"{part!r} is not a number of frames from 1 to {MAX_FRAMES}, or a range of them "
                "such as 1-8 or 100-2000:100")
        if len(counts) + (last - first) // stride >= MAX_RUNS:
            raise argparse.ArgumentTypeError(
                f"a sweep has at most {MAX_RUNS} sizes; give a stride, as in {first}-{last}:1000")
        counts.update(range(first, last + 1, stride))
    return sorted(counts)


def page_size(text: str) -> int:
    size = parse_size(text)
    if not (1 <= size <= MAX_PAGE_SIZE and size.is_integer()):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a page size from 1 to 1024G, such as 100 or 4K")
    return int(size)


def sizes(text: str) -> list[int]:
    parts = text.split(",")
    if len(parts) > MAX_PROCESSES or not all(re.fullmatch(r" *[1-9]\d{0,6}", it) for it in parts):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of up to {MAX_PROCESSES} sizes from 1 to 9999999 pages, "
            "such as 10,127")
    return list(map(int, parts))


def policy_names(texts: list[str], catalog: Catalog) -> list[str]:
    names: list[str] = []
    for word in ",".join(texts).split(","):
        name = re.sub("[ _]", "-", word.strip().lower())
        name = ALIASES.get(name, name)
        if name == "all":
            names += catalog.replacements
        elif name in catalog.replacements or name in catalog.allocations:
            names.append(name)
        else:
            raise WrongCall(f"there is no policy {word!r}; choose from "
                            f"{', '.join([*catalog.replacements, *catalog.allocations])}, or all")
    return list(dict.fromkeys(names))


def one_policy(kind: str, text: str | None, known: list[str], catalog: Catalog) -> str | None:
    if text is None:
        return None
    names = policy_names([text], catalog)
    if len(names) > 1 or names[0] not in known:
        raise WrongCall(f"{kind} cannot be {text!r}; choose from {', '.join(known)}")
    return names[0]


def make_runs(policies: list[str], replace: str | None, resident: str | None,
              frames: list[int] | None, catalog: Catalog) -> list[Run]:
    """A name in `policies` may be of either kind; `replace` or `resident` gives the other."""
    replace = one_policy("replace", replace, list(catalog.replacements), catalog)
    resident = one_policy("resident", resident, list(catalog.allocations), catalog)
    if not (policies or replace or resident):
        raise WrongCall("name a policy, as in --policy lru; --list shows them all")
    pairs = [(name, resident or "global") if name in catalog.replacements
             else (replace or LOCAL_DEFAULT, name)
             for name in policy_names(policies or [replace or resident or ""], catalog)]
    if replace and all(replace != it for it, _ in pairs):
        raise WrongCall(f"--policy and replace={replace} name different policies")

    if not frames and not all(catalog.allocations[it].is_variable for _, it in pairs):
        raise WrongCall("say how many frames there are, as in --frames 3")
    counts: list[int | None] = [*frames] if frames else [None]
    runs = [Run(replacement, count, allocation)
            for replacement, allocation in dict.fromkeys(pairs) for count in counts]
    if len(runs) > MAX_RUNS:
        raise WrongCall(f"that makes {len(runs)} runs, and the limit is {MAX_RUNS}")
    return runs


def settings_of(run: Run, catalog: Catalog) -> str:
    names = SETTINGS_OF.get(run.resident, []) + SETTINGS_OF.get(run.replace, [])
    names += ["tick"] if catalog.replacements[run.replace].has_tick else []
    names += ["load_is_use"] if catalog.settings["load_is_use"].value == "off" else []
    return "".join(f", {name}={catalog.settings[name].value}" for name in dict.fromkeys(names))
