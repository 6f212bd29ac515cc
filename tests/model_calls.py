"""Calls `twohand model` inside the test's own process, which is quicker than starting it."""

import contextlib
import io
import json
import shlex
import tempfile
from typing import Any

from twohand_cli.errors import WRONG_CALL, WrongCall
from twohand_cli.main import make_parser


def call(words: str, file_holds: str | bytes | None) -> str:
    with tempfile.NamedTemporaryFile() as file, contextlib.redirect_stdout(io.StringIO()) as output:
        file.write(file_holds.encode() if isinstance(file_holds, str) else file_holds or b"")
        file.flush()
        source = [] if file_holds is None else ["--file", file.name]
        args = make_parser(["model"]).parse_args(["model", *shlex.split(words), *source])
        assert args.main(args) == 0
    return output.getvalue()


def figure(words: str, file_holds: str | bytes | None = None) -> list[str]:
    return call(words, file_holds).splitlines()


def result(words: str, file_holds: str | bytes | None = None) -> Any:
    """What --json prints. The same call must also be drawn without a failure."""
    assert figure(words, file_holds)
    return json.loads(call(f"{words} --json", file_holds))


def column(run: Any, name: str) -> list[Any]:
    return [step[name] for step in run["steps"]]


def refusal(words: str, file_holds: str | bytes | None = None) -> str:
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        try:
            output = call(words, file_holds)
        except WrongCall as error:
            return str(error)
        except SystemExit as ending:
            assert ending.code == WRONG_CALL
            return messages.getvalue()
    raise AssertionError(f"it was accepted:\n{output}")
