"""What every plot begins with. Only plots need matplotlib, so it is loaded late."""

from typing import Any

from .errors import Failure

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


def new_figure(width: float, height: float, complaint: str, dpi: int | None = None) -> Any:
    """The size is in inches. The complaint is for a computer that has no matplotlib."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise Failure(f"{complaint}. On Debian or Ubuntu: "
                      "sudo apt install python3-matplotlib") from None
    return Figure(figsize=(width, height), dpi=dpi, layout="constrained")
