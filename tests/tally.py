"""The suite's last lines: the guest cases that checked nothing, and `N passed, N failed`."""

import re
from collections import defaultdict

import pytest

VERDICT = re.compile(r"^(ok|skip|FAIL) (\w+)\n", re.MULTILINE)  # As guest/check.h prints it.


def verdicts(output: str) -> list[tuple[str, str]]:
    """Each case in a guest program's output, with its verdict."""
    return [(case, verdict) for verdict, case in VERDICT.findall(output)]


class Tally:
    """A plug-in of pytest."""

    def __init__(self) -> None:
        self.verdicts: dict[str, set[object]] = defaultdict(set)
        self.never_run: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        for case, verdict in report.user_properties:
            self.verdicts[case].add(verdict)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """A part of the suite may lack the machine that a case needs. The whole may not."""
        if session.config.option.file_or_dir or session.config.option.keyword:
            return
        self.never_run = [case for case, seen in self.verdicts.items() if seen == {"skip"}]
        if self.never_run:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_unconfigure(self, config: pytest.Config) -> None:
        if not (reporter := config.pluginmanager.get_plugin("terminalreporter")):
            return
        passed, failed, errors = (len(reporter.stats.get(outcome, []))
                                  for outcome in ("passed", "failed", "error"))
        for case in self.never_run:
            reporter.write_line(f"FAILED {case} was skipped on every machine")
        reporter.write_line(f"{passed} passed, {failed + errors + len(self.never_run)} failed")
