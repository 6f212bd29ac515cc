"""Page colouring."""

import pytest

from conftest import Twohand


@pytest.mark.parametrize("colours, mib, least, most", [
    (1, 2, 0.0, 0.2), (16, 2, 1.0, 1.0), (16, 12, 0.95, 1.0),
], ids=["off", "on", "on-with-memory-full"])
def test_share_of_pages_with_their_own_colour(twohand: Twohand, colours: int, mib: int,
                                              least: float, most: float) -> None:
    run = twohand.run("colours", 16, mib, mem="8M", settings={"colours": colours})
    assert run.status == 0, run
    matching, _, resident = run.stdout.split()[:3]
    assert least <= int(matching) / int(resident) <= most, run
