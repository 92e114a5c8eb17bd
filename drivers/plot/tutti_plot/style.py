"""Colours and type."""

INK = "#22272e"
GREY = "#8b949e"
PALE = "#eceff3"
BLUE = "#2563a8"
ORANGE = "#e08214"
RED = "#b2182b"
USUAL = "#a9c6e4"  # Of a histogram's bars.
EXTREME = "#f0b5a8"
SERIES = [BLUE, ORANGE, "#1b9e77", RED, "#7b52ab", "#56b4e9", "#8c6d31", "#e377c2"]

SETTINGS = {
    "font.size": 10,
    "text.color": INK,
    "axes.titlesize": 11.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 9,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "grid.color": PALE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
    "figure.constrained_layout.h_pad": 0.1,
    "figure.constrained_layout.w_pad": 0.12,
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
}


def series_colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def literal(name: str) -> str:
    """A dollar sign would start a formula."""
    return name.replace("$", r"\$")
