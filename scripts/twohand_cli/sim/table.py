"""The book's table: a column for each reference, or for a resident set a row."""

from collections.abc import Iterator, Sequence

from ..notation import GAP, align, count
from .account import Account, Resident, Step
from .engine import Catalog, Input, Replacement

NEVER = 2**32 - 1  # As a next use.


def show_value(policy: Replacement, value: int) -> str:
    if policy.value_name == "register":
        return f"{value:08b}"
    return "never" if Input.FUTURE in policy.inputs and value == NEVER else str(value)


def show_reference(step: Step) -> str:
    return step.page + ("" if not step.write else "w" if step.page[-1].isdigit() else "*")


def heading(account: Account) -> str:
    return account.run.name + (f", {count(account.limit, 'frame')}" if account.run.frames else "")


def summary(account: Account) -> str:
    full = f" ({account.faults_when_full} after the frames filled)" if account.run.frames else ""
    return (f"{count(account.references, 'reference')}, {count(account.faults, 'fault')}{full}, "
            f"{count(account.references - account.faults, 'hit')}, "
            f"{count(account.writes, 'write')} to disk; "
            f"fault rate {account.faults / account.references:.1%}, "
            f"{account.mean_resident:.2f} frames held on average")


def table(account: Account, catalog: Catalog, width: int) -> list[str]:
    if catalog.allocations[account.run.resident].is_variable:
        return _set_table(account)
    return list(_frame_table(account, catalog.replacements[account.run.replace], width))


def _cell(resident: Resident | None, policy: Replacement, has_hand: bool) -> str:
    """The page, with a place for each hand in front of it and its bits behind."""
    text = (">" if has_hand else " ") if Input.HAND in policy.inputs else ""
    if Input.FRONT_HAND in policy.inputs:
        text = ("^" if resident and resident.front_hand else " ") + text
    if not resident:
        return text + "."
    text += resident.page
    text += "*" if resident.used and Input.USE_BIT in policy.inputs else ""
    text += "+" if resident.dirty else ""
    text += "!" if resident.marked and policy.mark_name else ""
    return text + (f"({show_value(policy, resident.value)})" if policy.value_name else "")


def _column(time: int, step: Step, account: Account, policy: Replacement, height: int) -> list[str]:
    frames = [*step.frames, *[None] * (height - len(step.frames))]
    hand = next(index for index, it in enumerate(frames) if it and it.hand)
    if len(step.frames) < min(account.limit, height) and Input.FRONT_HAND not in policy.inputs:
        hand = len(step.frames)  # As the books draw it: at the frame that will be filled next.
    indent = " " * (_cell(None, policy, False).index("."))
    return [indent + str(time), indent + show_reference(step),
            *(_cell(it, policy, index == hand) for index, it in enumerate(frames)),
            indent + "F" * step.fault,
            indent + ",".join(step.evicted), indent + "W" * step.writes]


def _frame_table(account: Account, policy: Replacement, width: int) -> Iterator[str]:
    """Goes on underneath when it is wider than `width`."""
    height = min(account.limit, len(account.steps[-1].frames) + 1)
    names = ["time", "reference", *(f"frame {index + 1}" for index in range(height)),
             "fault", "evicted", *(["written"] if account.writes else [])]
    block, room = [names], width
    for time, step in enumerate(account.steps, 1):
        column = _column(time, step, account, policy, height)
        need = len(GAP) + max(map(len, column))
        if need > room - len("reference") and len(block) > 1:
            yield from [*align(list(zip(*block))), ""]
            block, room = [names], width
        block.append(column)
        room -= need
    yield from align(list(zip(*block)))

    keys = [("> hand" if Input.FRONT_HAND not in policy.inputs else "> back hand",
             Input.HAND in policy.inputs),
            ("^ front hand", Input.FRONT_HAND in policy.inputs),
            ("* use bit", Input.USE_BIT in policy.inputs),
            ("+ dirty", any(step.write for step in account.steps)),
            (f"! {policy.mark_name}", bool(policy.mark_name)),
            (f"({policy.value_name})", bool(policy.value_name))]
    if legend := "   ".join(key for key, is_shown in keys if is_shown):
        yield from ["", legend]


def resident_sets(steps: Sequence[Step]) -> Iterator[list[str]]:
    """The set after each step, in the order of loading."""
    pages: list[str] = []
    for step in steps:
        pages = [page for page in pages if page not in step.evicted] + [step.page] * step.fault
        yield pages


def _set_table(account: Account) -> list[str]:
    rows = [["time", "reference", "fault", "size", "resident set", "dropped"]]
    for time, (step, pages) in enumerate(zip(account.steps, resident_sets(account.steps)), 1):
        rows.append([str(time), show_reference(step), "F" * step.fault, str(len(pages)),
                     " ".join(pages), " ".join(step.evicted)])
    return align(rows, range(4))
