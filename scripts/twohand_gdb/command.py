"""Makes a function into a `vm` command. Its docstring is the help, and begins with the usage."""

import inspect
from collections.abc import Callable, Iterable, Sequence

import gdb

from twohand_cli.notation import align

Action = Callable[..., None]


class Vm(gdb.Command):
    """Look at Twohand's virtual memory. Looking never changes it."""

    def __init__(self) -> None:
        super().__init__("vm", gdb.COMMAND_DATA, prefix=True)

    def invoke(self, text: str, from_tty: bool) -> None:
        if text:
            raise gdb.GdbError(f"There is no `vm {text.split()[0]}`. `vm` lists the commands.")
        gdb.execute("help vm")


class VmCommand(gdb.Command):
    def __init__(self, name: str, action: Action, choices: Sequence[Callable[[], Iterable[str]]],
                 whole_line: bool) -> None:
        self.__doc__ = inspect.getdoc(action)
        super().__init__(f"vm {name}", gdb.COMMAND_DATA)
        self.name, self.action, self.choices, self.whole_line = name, action, choices, whole_line

    def invoke(self, text: str, from_tty: bool) -> None:
        self.dont_repeat()
        words = [text.strip()] if self.whole_line else gdb.string_to_argv(text)
        try:
            inspect.signature(self.action).bind(*words)
        except TypeError:
            raise gdb.GdbError(f"Too many words. See `help vm {self.name}`.") from None
        if not gdb.selected_inferior().pid:
            raise gdb.GdbError("The machine has ended. Quit, and start `twohand debug` again.")
        try:
            self.action(*words)
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None

    def complete(self, text: str, word: str | None) -> list[str] | int:
        *finished, last = text.split(" ")
        position = len([each for each in finished if each])
        if self.whole_line or position >= len(self.choices):
            return int(gdb.COMPLETE_EXPRESSION)
        # gdb begins a new word after a hyphen, and wants only that part of each choice.
        skipped = len(last) - len(word or "")
        return [choice[skipped:] for choice in self.choices[position]() if choice.startswith(last)]


Vm()


def vm_command(name: str, *choices: Callable[[], Iterable[str]],
               whole_line: bool = False) -> Callable[[Action], Action]:
    """`choices` give the completions of each argument in turn."""

    def register(action: Action) -> Action:
        VmCommand(name, action, choices, whole_line)
        return action

    return register


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers are set to the right, and the others to the left."""
    body = list(rows)
    numeric = {index for row in body for index, cell in enumerate(row) if isinstance(cell, int)}
    print(*align([heading, *([*map(str, row)] for row in body)], numeric), sep="\n")
