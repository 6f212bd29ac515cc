"""twohand doctor: checks the tools and their versions, boots once, and says what to mend."""

import argparse

from .. import VERSION, debugger, needs, session, tools
from ..errors import Failure
from ..machine import Machine
from ..tree import HOME

HELP = "check the tools that Twohand needs, and say how to mend what is missing"

# More than fits in RAM, so it cannot finish without the swap disk.
TRIAL = ("--mem", "4M", "--swap", "16M", "--timeout", "120", "--", "sweep", "4", "1")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = ("It installs nothing. The status is 1 if anything but an optional tool needs "
                     "mending.")


def show(verdict: str, text: str) -> None:
    print(f"  {verdict:9}{text}", flush=True)


def gdb_has_python() -> bool:
    return tools.attempt(debugger.gdb_program(), "-nx", "-batch", "-ex", "python 1").returncode == 0


def examine(package: str) -> tuple[str, str]:
    """A verdict on a package that is there, and the details."""
    tool = next((tool for tool in needs.VERSIONS if tool.package == package), None)
    if not tool:
        return "ok", package
    if not (version := needs.version_of(tool)):
        return "broken", f"{package}: `{' '.join(tool.command)}` gives no version. Reinstall it."
    if needs.is_older(version, tool.least):
        return "too old", f"{package} {version}: upgrade it to {tool.least} or later"
    if package == "gdb" and not gdb_has_python():
        return "broken", f"gdb {version} has no Python. Install gdb in place of gdb-minimal."
    return "ok", f"{package} {version}"


def check_need(need: needs.Need, missing: set[str]) -> bool:
    print(f"For {need.purpose}{'' if need.required else ' (optional)'}:")
    verdicts = [("missing", package) if package in missing else examine(package)
                for package in needs.packages(need.user)]
    for verdict in verdicts:
        show(*verdict)
    return all(verdict == "ok" for verdict, _ in verdicts)


def check_boot() -> bool:
    print("A trial run:", flush=True)
    try:
        result = session.run(Machine.parse(*TRIAL))
    except (Failure, OSError) as failure:
        show("failed", str(failure))
        return False
    written = result.stats["swap_disk"]["wr_bytes"]
    if result.status != 0 or not written:
        show("failed", "\n".join([f"status {result.status}. To see why: twohand run --log - "
                                  + " ".join(TRIAL), *result.messages]))
        return False
    show("ok", f"the kernel boots, and wrote {written // 1024} KiB to swap")
    return True


def main(args: argparse.Namespace) -> int:
    print(f"Twohand {VERSION}, in {HOME.source}")
    missing = needs.missing_packages()
    met = {need.user: check_need(need, missing) for need in needs.NEEDS}
    boots = met["all"] and check_boot()
    if missing:
        print("\nTo get what is missing, on Debian or Ubuntu:\n"
              f"  sudo apt install {' '.join(sorted(missing))}")
    healthy = boots and all(met[need.user] for need in needs.NEEDS if need.required)
    print("\nTwohand is ready." if healthy else "\nTwohand is not ready.")
    return 0 if healthy else 1
