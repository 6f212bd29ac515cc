"""Exact mode: the same runs on the booted kernel, all in one boot, by way of /bin/exact.

    accounts, result = on_kernel(Source("1 2 3 4 1 2 5"), [Run("lru", 3), Run("opt", 3)])
"""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from .. import session
from ..errors import WRONG_CALL, Failure, WrongCall
from ..machine import Machine
from ..tree import HOME
from . import engine
from .account import Account, Run, parse

MAX_PAGES = 1024  # EXACT_PAGES_MAX in extras/exact/exact.h.
MAX_TOUCHES = 1_000_000  # Each may wait for the disk twice.
MEMORY = "32M"
GUEST_FILE = "/tmp/runs"


def on_kernel(source: engine.Source, runs: Sequence[Run],
              settings: Mapping[str, str] | None = None, steps: int = 0,
              sizes: Sequence[int] = (1,)) -> tuple[list[Account], session.Result]:
    """Like engine.simulate. Settings may be any of the kernel's."""
    lines = engine.call("read", max(MAX_TOUCHES // len(runs), 1), source=source)
    labels = engine.labels_in(lines)
    if len(labels) > MAX_PAGES:
        raise WrongCall(f"--on-kernel takes at most {MAX_PAGES} different pages, and these "
                        f"references have {len(labels)}")
    HOME.require_extra("exact", "running references on the kernel")
    references = [line for line in lines if line.startswith("reference ")]
    script = references + [
        " ".join(map(str, ["run", int(len(references) <= steps), *engine.demand_words(sizes),
                           *engine.run_words(run)])) for run in runs]

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "runs")
        file.write_text("\n".join(script) + "\n")
        machine = Machine.parse("--mem", MEMORY, "--put", f"{file}:{GUEST_FILE}",
                                "--", "exact", GUEST_FILE)
        machine.settings.update(settings or {})
        result = session.run(machine)

    output = result.output.decode(errors="replace").splitlines()
    if result.status == WRONG_CALL:
        raise WrongCall("\n".join(result.messages + output))
    if result.status != 0:
        raise Failure("\n".join(["exact mode failed", *result.messages, *output[-1:]]))
    return parse(output, runs, labels), result
