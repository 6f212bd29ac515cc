"""Several runs side by side, as text, CSV, JSON or a plot."""

import csv
import io
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..figures import COLOURS, new_figure
from ..notation import align, count
from .account import Account, Step
from .engine import Catalog, Input
from .explain import explain
from .table import NEVER, resident_sets

MARKERS = "osD^vPX*"
MOST_MARKERS = 32


def by_name(accounts: Sequence[Account]) -> dict[str, list[Account]]:
    groups: dict[str, list[Account]] = {}
    for account in accounts:
        groups.setdefault(account.run.name, []).append(account)
    return groups


def comparison(accounts: Sequence[Account]) -> list[str]:
    """Policies with one number of frames."""
    optimum = next((it.faults for it in accounts if it.run.name == "opt"), None)
    rows = [["policy", "faults", "after filling", "fault rate", "writes", "mean frames",
             "over opt" if optimum else ""]]
    rows += [[it.run.name, str(it.faults), str(it.faults_when_full) if it.run.frames else "-",
              f"{it.faults / it.references:.1%}", str(it.writes), f"{it.mean_resident:.2f}",
              f"{it.faults / optimum - 1:+.1%}" if optimum else ""] for it in accounts]
    frames = accounts[0].run.frames
    title = count(accounts[0].references, "reference")
    title += f", {count(frames, 'frame')}" if frames else ""
    return [title, "", *align(rows, range(1, 7))]


def sweep(accounts: Sequence[Account]) -> list[str]:
    """Faults, with a row for each number of frames."""
    groups = by_name(accounts)
    rows = [["frames", *groups]]
    rows += [[str(row[0].run.frames), *(str(it.faults) for it in row)]
             for row in zip(*groups.values())]
    anomalies = [f"Belady's anomaly: {name} has {fewer.faults} faults with {fewer.run.frames} "
                 f"frames, and {more.faults} with {more.run.frames}."
                 for name, group in groups.items()
                 for fewer, more in [pair for pair in pairwise(group)
                                     if pair[1].faults > pair[0].faults][:1]]
    return [f"faults in {count(accounts[0].references, 'reference')}", "",
            *align(rows, range(len(rows[0]))), *([""] + anomalies if anomalies else [])]


def totals(account: Account) -> dict[str, Any]:
    return {"policy": account.run.replace, "resident": account.run.resident,
            "frames": account.run.frames, "references": account.references,
            "faults": account.faults, "faults_when_full": account.faults_when_full,
            "writes": account.writes, "mean_resident": round(account.mean_resident, 4)}


def as_csv(accounts: Sequence[Account]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(totals(accounts[0])), lineterminator="\n")
    writer.writeheader()
    writer.writerows(map(totals, accounts))
    return text.getvalue()


def _step_as_json(step: Step, pages: list[str], inputs: Input, has_value: bool) -> dict[str, Any]:
    residents = [it for it in step.frames if it]
    result = {"page": step.page, "write": step.write, "fault": step.fault, "evicted": step.evicted,
              "writes": step.writes, "frames": [it and it.page for it in step.frames],
              "set": pages, "dirty": [it.page for it in residents if it.dirty]}
    if Input.USE_BIT in inputs:
        result["used"] = [it.page for it in residents if it.used]
    if Input.HAND in inputs:
        result["hand"] = next(it.page for it in residents if it.hand)
    if Input.FRONT_HAND in inputs:
        result["front_hand"] = next(it.page for it in residents if it.front_hand)
    if has_value:
        result["values"] = {it.page: None if it.value == NEVER else it.value for it in residents}
    return result


def as_json(account: Account, catalog: Catalog, with_reasons: bool) -> dict[str, Any]:
    result = totals(account)
    if account.steps:
        policy = catalog.replacements[account.run.replace]
        result["steps"] = [_step_as_json(step, pages, policy.inputs, bool(policy.value_name))
                           for step, pages in zip(account.steps, resident_sets(account.steps))]
    if with_reasons:
        for time, reason in explain(account, catalog):
            result["steps"][time - 1].setdefault("reasons", []).append(reason)
    return result


def plot(accounts: Sequence[Account], file: Path) -> None:
    """Curves for a sweep, and bars for one number of frames."""
    figure = new_figure(8, 5, "--plot needs matplotlib")
    axes = figure.subplots()
    groups = by_name(accounts)
    if len(groups) == len(accounts):
        axes.bar_label(axes.barh(list(groups), [it.faults for it in accounts], color=COLOURS[0]),
                       fmt="%d", padding=3)
        axes.invert_yaxis()
        axes.margins(x=0.1)
        axes.set_xlabel("page faults")
    else:
        for index, (name, group) in enumerate(groups.items()):
            axes.plot([it.run.frames for it in group], [it.faults for it in group], label=name,
                      color=COLOURS[index % len(COLOURS)], marker=MARKERS[index % len(MARKERS)],
                      markevery=len(group) // MOST_MARKERS + 1, fillstyle="none")
        axes.set(xlabel="frames", ylabel="page faults", ylim=(0, None))
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    axes.locator_params(axis="x", integer=True)
    axes.set_title(f"Page faults in {accounts[0].references:,} references")
    figure.savefig(file, dpi=120)
