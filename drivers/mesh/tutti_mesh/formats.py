"""Chooses the reader for a file."""

import contextlib
import io
import os
from pathlib import Path
from typing import Optional

import meshio
import numpy as np

from . import abaqus, dolfin, exodus, xdmf
from .generic import add_mesh, new_model
from .model import Model
from .shapes import InputError

MORE_SUFFIXES = {".g": "exodus", ".gen": "exodus", ".exii": "exodus"}
OWN_READERS = {"abaqus": abaqus.read, "dolfin-xml": dolfin.read, "exodus": exodus.read}


def format_of(path: Path) -> str:
    if path.suffix.lower() == ".msh":
        with path.open("rb") as file:
            return "gmsh" if file.read(1) == b"$" else "ansys"
    known = {key: names[0] for key, names in meshio.extension_to_filetypes.items() if names}
    known |= MORE_SUFFIXES
    endings = [ending for ending in known if path.name.lower().endswith((ending, ending + ".gz"))]
    if not endings:
        raise InputError(f"name its format with --format, or use one of {' '.join(sorted(known))}")
    return known[max(endings, key=len)]


def name_families(mesh: meshio.Mesh) -> None:
    """In MED, each cell and node is in a family, and each family in some groups."""
    cell_families = mesh.cell_data.pop("cell_tags", [])
    node_families = mesh.point_data.pop("point_tags", [])

    def groups(families: dict[int, list[str]]) -> dict[str, list[int]]:
        names = sorted({name for names in families.values() for name in names})
        return {name: [key for key in families if name in families[key]] for name in names}

    for name, keys in groups(mesh.cell_tags).items():
        mesh.cell_sets[name] = [np.flatnonzero(np.isin(tags, keys)) for tags in cell_families]
    for name, keys in groups(mesh.point_tags).items():
        if name not in mesh.cell_sets:
            mesh.point_sets[name] = np.flatnonzero(np.isin(node_families, keys))
    if cell_families and not mesh.cell_tags:
        mesh.cell_data["cell_tags"] = cell_families


def read_into(model: Optional[Model], path: Path, file_format: str) -> Model:
    if file_format in OWN_READERS and model is None:
        return OWN_READERS[file_format](path)
    notes: list[str] = []
    if file_format == "xdmf":
        meshes = xdmf.read_grids(path, notes)
    else:
        meshes = [meshio.read(path, file_format)]
    if file_format == "med":
        name_families(meshes[0])
    if model is None:
        model = new_model(meshes.pop(0))
    for mesh in meshes:
        add_mesh(model, mesh)
    model.notes += notes
    return model


def read(path: Path, file_format: Optional[str], model: Optional[Model] = None) -> Model:
    """Adds to `model` if one is given. Raises InputError, with the path, whatever goes wrong."""
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # Some file systems have no locks.
    # meshio has readers for these, and then does not know their dimension.
    meshio._mesh.topological_dimension.update(wedge15=3, pyramid13=3)
    printed = io.StringIO()
    try:
        path.open("rb").close()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            model = read_into(model, path, file_format or format_of(path))
    except (InputError, OSError) as error:
        raise InputError(f"{path}: {error}") from error
    except ImportError as error:
        raise InputError(
            f"{path}: this format needs the Python module {error.name}. "
            f"Install python3-{str(error.name).lower()}"
        ) from error
    except (Exception, SystemExit) as error:  # meshio's readers fail in every way, and also exit.
        last_words = " ".join(printed.getvalue().split())
        cause = last_words if isinstance(error, SystemExit) else repr(error)
        raise InputError(f"{path}: meshio cannot read it: {cause}") from error
    for line in dict.fromkeys(map(str.strip, printed.getvalue().splitlines())):
        if line and "Unknown entry" not in line:  # It says that of DOLFIN's markers.
            model.notes.append(f"meshio says: {line}")
    return model
