"""Abaqus input files.

meshio knows few element types and no surfaces, and confuses sets that span several sections. So
it is given a plain deck, in which every list of elements is a set with a name of its own.
"""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import meshio
import numpy as np

from .generic import new_model
from .model import Group, Model
from .shapes import SHAPES, InputError

PLANE = {"3": "CPS3", "4": "CPS4", "6": "CPE6", "8": "S8R"}
SOLID = {n: f"C3D{n}" for n in ("4", "5", "6", "8", "10", "15", "20")}
# How many places later Abaqus has each side than Exodus, by shape.
SIDE_SHIFTS = np.array(
    [{"tetra": 1, "pyramid": 1, "wedge": 2, "hexahedron": 2}.get(s.name, 0) for s in SHAPES]
)
SIDE_COUNTS = np.array([max(len(shape.sides), 1) for shape in SHAPES])


@dataclass
class Section:
    keyword: str
    options: dict[str, str]
    lines: list[str] = field(default_factory=list)

    def words(self) -> list[list[str]]:
        return [[word.strip() for word in line.split(",") if word.strip()] for line in self.lines]


def read_sections(path: Path, sections: list[Section]) -> list[Section]:
    raw = path.read_bytes()
    encoding = "utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    for line in map(str.strip, raw.decode(encoding, errors="replace").splitlines()):
        if re.match(r"\*[^*]", line):
            keyword, *options = (word.strip() for word in line[1:].split(","))
            pairs = (option.partition("=") for option in options)
            section = Section(keyword.upper(), {k.strip().upper(): v.strip() for k, _, v in pairs})
            if section.keyword == "INCLUDE":
                read_sections(path.parent / section.options["INPUT"].strip('"'), sections)
            else:
                sections.append(section)
        elif line and not line.startswith("*") and sections:
            sections[-1].lines.append(line)
    return sections


def plain_type(name: str) -> str:
    """The type of the same shape that meshio knows, whatever physics it is for."""
    match = re.match(r"[A-Z]*(3D|2D|AX|PS|PE)(\d+)", name.upper())
    if not match or name.upper()[0] in "TRM":
        return name.upper()
    return (SOLID if match[1] == "3D" else PLANE).get(match[2], name)


class Deck:
    def __init__(self, sections: list[Section]) -> None:
        self.lines = ["*NODE"]
        self.lines += [line for s in sections if s.keyword == "NODE" for line in s.lines]
        self.names: dict[tuple[str, str], str] = {}  # As they are first spelled.
        self.lists: dict[tuple[str, str], list[str]] = defaultdict(list)  # Those in each set.
        self.surfaces: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for section in sections:
            if section.keyword == "ELEMENT":
                heading = f"*ELEMENT, TYPE={plain_type(section.options['TYPE'])}"
                name = self.open_list("ELSET", heading)
                self.lines += section.lines
                if "ELSET" in section.options:
                    self.define("ELSET", section.options["ELSET"]).append(name)
            elif section.keyword in ("ELSET", "NSET"):
                self.add_set(section)
            elif section.keyword == "SURFACE":
                self.add_surface(section)

    def open_list(self, kind: str, heading: str) -> str:
        name = str(len(self.lines))
        self.lines.append(f"{heading}, {kind}={name}")
        return name

    def define(self, kind: str, name: str) -> list[str]:
        key = kind, name.strip('"').upper()
        self.names.setdefault(key, name.strip('"'))
        return self.lists[key]

    def resolve(self, kind: str, words: list[str], option: str = "") -> list[str]:
        """The lists that hold these numbers and sets, which may follow the name of the instance."""
        words = [word.strip('"').rpartition(".")[2].upper() for word in words]
        found = [self.open_list(kind, f"*{kind}{option}")]
        numbers = [word for word in words if word.isdigit()]
        self.lines.append(",".join(numbers + ["1"] if option and len(numbers) == 2 else numbers))
        for name in (word for word in words if not word.isdigit()):
            if (kind, name) not in self.lists:
                raise InputError(f"the set '{name}' is used, but not defined before")
            found += self.lists[kind, name]
        return found

    def add_set(self, section: Section) -> None:
        kind, lines = section.keyword, section.words()
        members = self.define(kind, section.options[kind])
        if "GENERATE" in section.options:
            for words in lines:
                members += self.resolve(kind, words, ", GENERATE")
        else:
            members += self.resolve(kind, [word for words in lines for word in words])

    def add_surface(self, section: Section) -> None:
        by_side = defaultdict(list)
        for words in section.words():
            if re.fullmatch(r"S\d", words[-1].upper()) and len(words) == 2:
                by_side[int(words[1][1]) - 1].append(words[0])
        self.surfaces[section.options["NAME"].strip('"')] += [
            (name, side) for side, words in by_side.items() for name in self.resolve("ELSET", words)
        ]


def read(path: Path) -> Model:
    sections = read_sections(path, [])
    instances = [section for section in sections if section.keyword == "INSTANCE"]
    parts = [section for section in sections if section.keyword == "PART"]
    if len(parts) > 1 or len(instances) > 1 or any(instance.lines for instance in instances):
        raise InputError(
            "it places parts in an assembly. Write it as a flat file, without parts and assemblies"
        )
    deck = Deck(sections)
    meshio.abaqus._abaqus.abaqus_to_meshio_type["C3D5"] = "pyramid"
    mesh = meshio.read(io.StringIO("\n".join(deck.lines)), "abaqus")
    node_lists, mesh.point_sets = mesh.point_sets, {}
    model = new_model(mesh)
    element_lists = {group.name: group.members for group in model.groups}

    model.groups = []
    node_sets: list[Group] = []
    for key, lists in deck.lists.items():
        known = node_lists if key[0] == "NSET" else element_lists
        groups = node_sets if key[0] == "NSET" else model.groups
        # Abaqus/CAE starts the sets that it makes for itself with an underscore.
        if lists and not key[1].startswith("_"):
            groups.append(Group(deck.names[key], None, np.concatenate([known[k] for k in lists])))
    for name, faces in deck.surfaces.items():
        if not faces:
            model.notes.append(f"left out the surface '{name}', which names no side such as S1")
        for listed, side in faces:
            elements = element_lists[listed]
            kinds = model.kinds[elements]
            sides = (side - SIDE_SHIFTS[kinds]) % SIDE_COUNTS[kinds]
            sides[side >= SIDE_COUNTS[kinds]] = -1
            model.groups.append(Group(name, None, model.add_sides(elements, sides)))
    model.add_node_sets([nodes for nodes in node_sets if nodes.name not in deck.surfaces])
    return model
