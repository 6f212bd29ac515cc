"""The reason for each eviction: the policy's rule, and the facts to which it was applied."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .account import Account, Resident, Step
from .engine import Allocation, Catalog, Input, Replacement
from .table import show_value

MOST_RIVALS = 8


@dataclass
class History:
    """What is known just before a step."""

    residents: dict[str, Resident] = field(default_factory=dict)
    loaded: dict[str, int] = field(default_factory=dict)
    last_used: dict[str, int] = field(default_factory=dict)


def explain(account: Account, catalog: Catalog) -> Iterator[tuple[int, str]]:
    """The time and the reason."""
    policy = catalog.replacements[account.run.replace]
    allocation = catalog.allocations[account.run.resident]
    history = History()
    for time, step in enumerate(account.steps, 1):
        for page in step.evicted:
            if page == step.replaced and not allocation.chooses_victims:
                reason = _replaced(page, step, history, policy)
            else:
                reason = _dropped(page, history, allocation)
            is_dirty = history.residents[page].dirty
            yield time, reason + (" It is dirty, so it is written." if is_dirty else "")
        history.residents = {it.page: it for it in step.frames if it}
        history.last_used[step.page] = time
        if step.fault:
            history.loaded[step.page] = time


def _facts(page: str, history: History, policy: Replacement) -> str:
    resident = history.residents[page]
    facts = []
    if policy.value_name:
        facts.append(f"{policy.value_name} {show_value(policy, resident.value)}")
    if Input.USE_BIT in policy.inputs and not (policy.has_tick and policy.value_name):
        facts.append("used" if resident.used else "unused")
    if Input.DIRTY_BIT in policy.inputs:
        facts.append("dirty" if resident.dirty else "clean")
    if policy.mark_name and resident.marked:
        facts.append(policy.mark_name)
    if policy.sees_references and not policy.value_name:
        facts.append(f"last used at {history.last_used[page]}")
    elif Input.HAND not in policy.inputs:
        facts.append(f"loaded at {history.loaded[page]}")
    elif resident.hand:
        facts.append("under the hand")
    return f"{page} ({', '.join(facts)})"


def _replaced(page: str, step: Step, history: History, policy: Replacement) -> str:
    text = f"{step.page} replaces {page}, {policy.evicts}."
    pages = sorted(history.residents, key=lambda it: it != page)
    if len(pages) <= MOST_RIVALS:
        pages = list(history.residents)
    text += " Before: " + ", ".join(_facts(it, history, policy) for it in pages[:MOST_RIVALS])
    text += ", and others." if len(pages) > MOST_RIVALS else "."

    if Input.USE_BIT in policy.inputs and not policy.has_tick:
        still_used = {it.page for it in step.frames if it and it.used}
        cleared = [it.page for it in history.residents.values() if it.used
                   and it.page not in still_used and it.page != page]
        if cleared:
            text += f" The search cleared the use bit of {', '.join(cleared)}."
    return text


def _dropped(page: str, history: History, allocation: Allocation) -> str:
    return f"{page} is dropped: {allocation.rule}. It was last used at {history.last_used[page]}."
