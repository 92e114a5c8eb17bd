"""The command line of tutti-mesh."""

import argparse
import sys
from pathlib import Path

import numpy as np

from . import formats, gmsh
from .model import Model
from .shapes import SHAPES, InputError

EXAMPLES = """examples:
  tutti-mesh part.inp part.msh
  tutti-mesh mesh.xdmf mesh.msh --add facets.xdmf
"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tutti-mesh",
        description="Converts a mesh that meshio reads, such as XDMF, VTU, Exodus, Abaqus, MED or "
        "DOLFIN XML, into a Gmsh file for Tutti, with its groups and data.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("input", metavar="IN", type=Path)
    add("output", metavar="OUT.msh", type=Path)
    add("--format", metavar="NAME", help="meshio's name for that of IN (default: by its suffix)")
    add("--add", metavar="FILE", type=Path, action="append", default=[],
        help="more markers or data on the same nodes")
    arguments = parser.parse_args()
    if arguments.output.suffix.lower() != ".msh":
        parser.error(f"the name of the output must end in .msh, and is '{arguments.output}'")
    if arguments.output.resolve() in [path.resolve() for path in [arguments.input, *arguments.add]]:
        parser.error("the output would overwrite the input")
    return arguments


def describe(model: Model, groups: list[gmsh.Physical], views: list[gmsh.View]) -> None:
    kinds, counts = np.unique(model.kinds[model.cells], return_counts=True)
    cells = ", ".join(f"{count} {SHAPES[kind].name}" for kind, count in zip(kinds, counts))
    print(f"  {len(model.points)} nodes; cells: {cells}")
    top = model.dimensions.max()
    for group in groups:
        what = {top: "cells", top - 1: "facets"}.get(group.dimension, "lower elements")
        print(f'  group {group.number}: "{group.name}", {len(group.members)} {what}')
    for view in views:
        print(f"  data {view.name}, on {'nodes' if view.section == 'NodeData' else 'cells'}")


def convert(arguments: argparse.Namespace) -> None:
    model = formats.read(arguments.input, arguments.format)
    for path in arguments.add:
        formats.read(path, None, model)
    model.tidy()
    if model.dimensions.max() == 0:
        raise InputError(f"{arguments.input}: it has only points, and no cells")
    groups, views = gmsh.physical_groups(model), gmsh.views(model)
    try:
        with arguments.output.open("wb") as file:
            gmsh.write(file, model, groups, views)
    except OSError as error:
        raise InputError(f"cannot write '{arguments.output}': {error.strerror}") from error
    for note in model.notes:
        print(f"warning: {note}", file=sys.stderr)
    print(f"Wrote {arguments.output}")
    describe(model, groups, views)


def main() -> int:
    try:
        convert(parse_arguments())
    except InputError as error:
        print(f"tutti-mesh: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
