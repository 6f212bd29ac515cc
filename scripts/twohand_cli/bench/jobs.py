"""What to run in the guest, with the output that it must give. The tests use these too."""

import hashlib
import shlex
from pathlib import Path
from typing import NamedTuple

from ..tree import HOME

SCRIPTS = HOME.source / "tests/bench/real"
LINES_PER_MIB = 1024
SCATTER = 7919  # A prime: multiplying by it shuffles the numbers below any count that we use.


class Job(NamedTuple):
    title: str
    command: tuple[str, ...]
    programs: tuple[str, ...]  # Built by tests/bench/bench.mk.
    scripts: tuple[Path, ...] = ()
    output: str = ""  # How the output must begin. Our own workloads check themselves.

    def files(self) -> list[Path]:
        """What to add to /bin, built if need be."""
        return [*(HOME.built(f"bench/{name}") for name in self.programs), *self.scripts]

    def timed(self) -> "Job":
        return self._replace(command=("timed", *self.command), programs=("timed", *self.programs))


def workload(line: str) -> Job:
    """A call of vmload or patterns."""
    words = tuple(shlex.split(line))
    return Job(line, words, words[:1])


def busybox(mib: int, *tools: str) -> Job:
    count = mib * LINES_PER_MIB

    def digest(tool: str) -> str:
        step = 1 if tool in ("sort", "awk") else SCATTER
        lines = ((b"%07d," % (i * step % count) * 128)[:-1] + b"\n" for i in range(count))
        return hashlib.md5(b"".join(lines)).hexdigest() + "  -\n"

    return Job(f"BusyBox {' '.join(tools)}, {mib} MiB",
               ("busybox", "sh", "/bin/busybox.sh", str(mib), *tools), ("busybox",),
               (SCRIPTS / "busybox.sh",), "".join(map(digest, tools)))


def sqlite(mib: int, on_disk: bool) -> Job:
    count = mib * LINES_PER_MIB
    statements = (
        "create table notes (id integer primary key, rank integer, body text)",
        f"with recursive n(i) as (select 0 union all select i + 1 from n where i + 1 < {count}) "
        f"insert into notes select i, i * {SCATTER} % {count}, printf('%01024d', i) from n",
        "create index by_rank on notes (rank)",
        "update notes set body = printf('%01024d', 2 * id) where id % 3 = 0",
        "select count(*), sum(length(body)), sum(cast(body as integer)) from notes",
        f"select sum(cast(body as integer)) from notes where rank < {count // 16}",
        "pragma integrity_check",
    )
    values = [i if i % 3 else 2 * i for i in range(count)]
    ranked = sum(value for i, value in enumerate(values) if i * SCATTER % count < count // 16)
    return Job(f"SQLite {'on disk' if on_disk else 'in memory'}, {mib} MiB",
               ("sqlite", "/tmp/notes.db" if on_disk else ":memory:", *statements), ("sqlite",),
               output=f"{count}|{count * 1024}|{sum(values)}\n{ranked}\nok\n")


def lua(mib: int) -> Job:
    count = mib * LINES_PER_MIB
    total = sum(i if i % 3 else 2 * i for i in range(1, count + 1))
    return Job(f"Lua, {mib} MiB", ("lua", "/bin/records.lua", str(mib)), ("lua",),
               (SCRIPTS / "records.lua",), f"{total}\t{count * 1024}\n")
