"""Sets gdb up, connects it to the machine, and runs to where the user begins."""

import os
import time
from collections.abc import Callable
from typing import Any

import gdb

from twohand_cli import console, rewind, workspace

from . import kernel, program_breaks, stops, symbols, traps, views, walk
from .command import vm_command
from .run import this_run

COMMAND_MODULES = (program_breaks, views, walk)  # Importing them adds what they define.
FINISH_SECONDS = 30
SETTINGS = (
    "confirm off",
    "pagination off",
    "osabi none",  # The programs are Linux's, but the kernel is not.
    "remotetimeout 60",
    "mem inaccessible-by-default off",
    "dcache line-size 512",
    "trust-readonly-sections on",  # Read code from the files: its page may not be in memory.
)


class AlreadyRunning(gdb.Command):
    """The machine is already running: use `continue`."""

    def __init__(self, name: str) -> None:
        super().__init__(name, gdb.COMMAND_RUNNING)

    def invoke(self, text: str, from_tty: bool) -> None:
        print("The machine is already running, and gdb has only paused it: use `continue`.\n"
              "To begin again, `quit` and repeat `twohand debug`.")


class Waypoint(gdb.Breakpoint):
    """A breakpoint of our own, which the user does not see."""

    def __init__(self, location: str, reached: Callable[[], bool] = lambda: True,
                 message: str = "") -> None:
        super().__init__(location, internal=True)
        self.silent = True
        self.stop, self.message = reached, message


def run_to(location: str, reached: Callable[[], bool] = lambda: True) -> bool:
    """Returns False if the machine stopped somewhere else, or ended."""
    waypoint = Waypoint(location, reached)
    gdb.execute("continue", to_string=True)
    arrived = bool(waypoint.hit_count)
    waypoint.delete()
    return arrived


def is_past_init() -> bool:
    process = kernel.current_process()
    return process is not None and kernel.pid_of(process) != kernel.INIT_PID


def run_to_program() -> None:
    """init starts the program. Its first instruction is where the user takes over."""
    if not run_to(kernel.location("exec_finished"), is_past_init):
        return
    job = kernel.variable("current_job")
    entry = int(kernel.variable("current_thread")["user"]["eip"])
    title = kernel.job_title(job)
    if run_to(f"*{entry:#x}", is_past_init):
        print(f"Stopped before the first instruction of {title}.")
        print("Try `break main` or `vm break fault`, then `continue`. `help vm` has the rest.")


def let_launcher_finish() -> bool:
    """QEMU exits at the power-off, so the launcher reads its counters first. Never stops."""
    deadline = time.monotonic() + FINISH_SECONDS
    while not (this_run().folder / "finished").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return False


def on_stop(event: Any) -> None:
    process = kernel.current_process()
    misnamed = kernel.register("eip") < kernel.KERNEL_BASE and not (
        process is None or symbols.runs_loaded_program(process))
    symbols.follow()
    if misnamed:
        print("Those names are another program's. The place is:")
        print(gdb.execute("backtrace 1", to_string=True).split("\n(More")[0].rstrip())
    stops.announce(event)
    for each in getattr(event, "breakpoints", ()):
        if isinstance(each, Waypoint) and each.message:
            print(each.message)
            gdb.execute("frame")


@vm_command("type", whole_line=True)
def type_line(line: str) -> None:
    """Type a line on the guest's terminal: vm type [TEXT]

    gdb has your keyboard, so this is how to answer a program or the shell. Without TEXT it types
    Ctrl-D, the end of the input. The guest reads it once you continue.
    """
    if this_run().replaying:
        raise gdb.GdbError("A replay gets the input that was recorded.")
    with open(this_run().folder / "terminal.in", "wb") as terminal:
        terminal.write(os.fsencode(f"{line}\n") if line else console.END_OF_FILE)


def attach() -> None:
    run = this_run()
    for setting in SETTINGS:
        gdb.execute(f"set {setting}")
    gdb.execute(f"file {symbols.quoted(run.folder / 'kernel.elf')}", to_string=True)
    gdb.execute(f"directory {symbols.quoted(run.source)}", to_string=True)
    with workspace.short_path(run.folder / "gdb.sock") as socket:
        gdb.execute(f"target remote {socket}", to_string=True)
    # Until the guest runs again, remember what was read of the kernel's memory.
    gdb.execute(f"mem {kernel.KERNEL_BASE:#x} 0 rw cache")


def connect() -> None:
    try:
        with gdb.with_parameter("suppress-cli-notifications", True):
            attach()
    except gdb.GdbError as error:
        print(error)
        return
    traps.install()
    for name in ("run", "start", "starti"):
        AlreadyRunning(name)
    gdb.events.stop.connect(on_stop)
    Waypoint(kernel.location("panic"), message="The kernel panics. `backtrace` shows how it came "
             "to this.")
    if not this_run().replaying:
        Waypoint(kernel.location("power_off"), let_launcher_finish)
    if not this_run().at_boot:
        run_to_program()
    elif run_to(kernel.location("kernel_main")):
        gdb.execute("frame")
    if this_run().replaying:
        gdb.execute(f"maintenance packet {rewind.BEGIN_HERE.decode()}", to_string=True)
