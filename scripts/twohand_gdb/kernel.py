"""The kernel's variables, lists and processes, whatever names the program uses for its own."""

import functools
import re
from collections.abc import Iterator

import gdb

PAGE_SHIFT = 12
PAGE_SIZE = 1 << PAGE_SHIFT
KERNEL_BASE = 0xC0000000
ADDRESS_MASK = 0xFFFFFFFF
INIT_PID = 1


@functools.cache
def _objfile() -> gdb.Objfile:
    return gdb.lookup_objfile(gdb.current_progspace().filename)


@functools.cache
def _symbol(name: str) -> gdb.Symbol:
    symbol = _objfile().lookup_global_symbol(name) or _objfile().lookup_static_symbol(name)
    if symbol is None:
        raise gdb.GdbError(f"This kernel has no `{name}`.")
    return symbol


def variable(name: str) -> gdb.Value:
    """A global or static variable, a function, or a constant of an enum."""
    return _symbol(name).value()


def number(name: str) -> int:
    return int(variable(name))


def location(function: str) -> str:
    """Where to break for one of the kernel's functions."""
    return f"{_symbol(function).symtab.filename}:{function}"


@functools.cache
def _macros(function: str) -> dict[str, str]:
    listing = gdb.execute(f"info macros {location(function)}", to_string=True)
    return dict(re.findall(r"^#define (\w+) (.*)", listing, re.MULTILINE))


@functools.cache
def macro(name: str, function: str) -> int:
    """A number that is #defined where one of the kernel's functions stands. -g3 keeps those."""
    if name not in _macros(function):
        raise gdb.GdbError(f"This kernel has no `{name}`.")
    expression = re.sub(r"\b[A-Z]\w*", lambda other: str(macro(other[0], function)),
                        _macros(function)[name])
    with gdb.with_parameter("language", "c"):
        return int(gdb.parse_and_eval(expression))


@functools.cache
def struct(name: str) -> gdb.Type:
    return _objfile().lookup_static_symbol(name, gdb.SYMBOL_STRUCT_DOMAIN).type


def at(address: int, struct_name: str) -> gdb.Value:
    """A pointer to the structure at an address."""
    return gdb.Value(address).cast(struct(struct_name).pointer())


def container_of(pointer: gdb.Value | int, struct_name: str, member: str) -> gdb.Value:
    field = at(0, struct_name)
    for name in member.split("."):
        field = field[name]
    return at(int(pointer) - int(field.address), struct_name)


def links(head: gdb.Value) -> Iterator[gdb.Value]:
    """Goes along a list. It stops at a loop, since the kernel may be half way through a change."""
    seen = {int(head.address), 0}
    link = head["next"]
    while int(link) not in seen:
        seen.add(int(link))
        yield link
        link = link["next"]


def items(head: gdb.Value, struct_name: str) -> Iterator[gdb.Value]:
    return (container_of(link, struct_name, "link") for link in links(head))


def elements(array: gdb.Value) -> list[gdb.Value]:
    return [array[index] for index in range(array.type.range()[1] + 1)]


def words(address: int, how_many: int = 1) -> list[int]:
    """32-bit words, in one request."""
    data = bytes(gdb.selected_inferior().read_memory(address, 4 * how_many))
    return [int.from_bytes(data[at:at + 4], "little") for at in range(0, len(data), 4)]


def register(name: str, frame: gdb.Frame | None = None) -> int:
    return int((frame or gdb.newest_frame()).read_register(name)) & ADDRESS_MASK


def text(string: gdb.Value) -> str:
    return str(string.string(errors="replace"))


def enum_word(value: gdb.Value) -> str:
    """PAGE_FREE_LIST becomes `free list`."""
    return str(value).partition("_")[2].replace("_", " ").lower()


def frames() -> Iterator[gdb.Frame]:
    """The call stack, innermost first."""
    frame = gdb.newest_frame()
    while frame:
        yield frame
        frame = frame.older()


def frame_of(function: str) -> gdb.Frame | None:
    """The innermost call of one of the kernel's functions."""
    for frame in frames():
        if frame.pc() < KERNEL_BASE:
            break
        if frame.name() == function:
            return frame
    return None


# ---- Processes ----


def processes() -> list[gdb.Value]:
    return list(items(variable("processes"), "process"))


def pid_of(process: gdb.Value) -> int:
    return int(process["job"]["pid"])


def pids() -> list[str]:
    return [str(pid_of(process)) for process in processes()]


def current_process() -> gdb.Value | None:
    """None while a daemon runs."""
    job = variable("current_job")
    return container_of(job, "process", "job") if job else None


def job_title(job: gdb.Value) -> str:
    return f"process {int(job['pid'])} ({text(job['name'])})"


def find_process(pid: str) -> gdb.Value:
    for process in processes():
        if str(pid_of(process)) == pid:
            return process
    raise gdb.GdbError(f"There is no process {pid}. There are: {' '.join(pids()) or 'none yet'}.")


def inode_of(memory_object: gdb.Value) -> gdb.Value | None:
    """The file that an object belongs to, if it belongs to one."""
    if memory_object and memory_object["ops"]["put"] == variable("inode_object_put").address:
        return container_of(memory_object, "inode", "object")
    return None


def regions(space: gdb.Value) -> Iterator[gdb.Value]:
    """In order of address."""

    def visit(region: gdb.Value) -> Iterator[gdb.Value]:
        if region:
            yield from visit(region["child"][0])
            yield region
            yield from visit(region["child"][1])

    return visit(space["root"])


def region_from(space: gdb.Value, address: int) -> gdb.Value | None:
    """The lowest region that ends above the address."""
    found, region = None, space["root"]
    while region:
        if address < region["end"]:
            found, region = region, region["child"][0]
        else:
            region = region["child"][1]
    return found


def region_at(space: gdb.Value, address: int) -> gdb.Value | None:
    region = region_from(space, address)
    return region if region is not None and region["start"] <= address else None
