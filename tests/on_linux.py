"""Runs a guest test on the Linux peer, to show that it tests the right thing.

    PYTHONPATH=scripts python3 tests/on_linux.py --mem 8M --add tests/guest/faults.c -- faults

The options are those of `twohand run`.
"""

import sys

from twohand_cli.bench import linux
from twohand_cli.machine import Machine

if __name__ == "__main__":
    result = linux.run(Machine.parse(*sys.argv[1:]), mglru=False)
    sys.stdout.buffer.write(result.output)
    sys.stderr.writelines(f"{message}\n" for message in result.messages)
    sys.exit(result.status)
