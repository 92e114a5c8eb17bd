"""The command line of tutti-plot."""

import argparse
import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from . import style
from .figures import DEFAULT_LEVEL, PARTS, Options, common_level, figure_of
from .result import InputError, read_result
from .spectrum import holds_spectra, spectra
from .trade_off import holds_sweep, read_sweep, trade_off
from .views import Plane, parse_plane

EXAMPLES = """examples:
  tutti-plot pumps.out
  tutti-plot part.out --slice z=0.02 --output part.pdf
  tutti-plot mean.out cvar.out --labels "risk neutral" "risk averse" --level 0.99
"""


def plane(text: str) -> Plane:
    try:
        return parse_plane(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tutti-plot",
        description="Draws one result of tutti solve or tutti evaluate, or compares several.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("folders", metavar="DIR", type=Path, nargs="+", help="a folder of results")
    add("-o", "--output", metavar="FILE", type=Path, help="a .png, .pdf or .svg file")
    add("--labels", metavar="TEXT", nargs="+", help="one for each DIR (default: their names)")
    add("--title", metavar="TEXT", help="a heading for the figure")
    add("--level", type=float, help=f"of CVaR (default: the results', or {DEFAULT_LEVEL})")
    add("--slice", metavar="z=0.5", type=plane, help="the plane on which 3D fields are drawn")
    add("--only", choices=PARTS, help="draw just that part of the figure")
    add("--columns", metavar="N", type=int, help="controls in each row of a comparison")
    arguments = parser.parse_args()

    if arguments.labels and len(arguments.labels) != len(arguments.folders):
        parser.error(f"--labels needs one label for each of the {len(arguments.folders)} folders")
    if arguments.level is not None and not 0 <= arguments.level < 1:
        parser.error("--level must be at least 0 and below 1")
    if arguments.columns is not None and arguments.columns < 1:
        parser.error("--columns must be at least 1")
    if arguments.output and arguments.output.suffix.lower() not in (".png", ".pdf", ".svg"):
        parser.error("--output must end in .png, .pdf or .svg")
    return arguments


def folder_labels(folders: list[Path]) -> list[str]:
    """The folders' names, or their paths if names repeat."""
    names = [folder.resolve().name.removesuffix(".out") for folder in folders]
    if len(set(names)) < len(names):
        names = [str(folder) for folder in folders]
    return [style.literal(name) for name in names]


def draw(arguments: argparse.Namespace) -> Figure:
    folders = arguments.folders
    if len(folders) == 1 and holds_spectra(folders[0]):
        return spectra(folders[0], arguments.title)
    key = None
    if len(folders) == 1 and holds_sweep(folders[0]):
        key, results = read_sweep(folders[0])
    else:
        results = list(map(read_result, folders, arguments.labels or folder_labels(folders)))
    options = Options(
        level=common_level(results) if arguments.level is None else arguments.level,
        plane=arguments.slice,
        title=arguments.title,
        columns=arguments.columns,
        only=arguments.only,
    )
    if key is not None and options.only is None:
        return trade_off(key, results, options.level, options.title)
    return figure_of(results, options)


def plot(arguments: argparse.Namespace) -> Path:
    figure = draw(arguments)
    first, *others = arguments.folders
    name = "comparison" if others else first.resolve().name.removesuffix(".out")
    output = arguments.output or Path(f"{name}.png")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(output)
    except (OSError, ValueError) as error:  # The latter for a bad formula in a label.
        raise InputError(f"cannot write '{output}': {error}") from error
    return output


def main() -> int:
    arguments = parse_arguments()
    matplotlib.rcParams.update(style.SETTINGS)
    try:
        print(f"Wrote {plot(arguments)}")
    except InputError as error:
        print(f"tutti-plot: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
