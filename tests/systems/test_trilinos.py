"""Other releases of Trilinos, imitated from the one that is installed."""

import json
import os
import re
import shlex
from pathlib import Path
from typing import Optional

from scratch import BUILD, ROOT, ScratchTest

COMMANDS = {Path(entry["file"]).name: shlex.split(entry["command"])
            for entry in json.loads((BUILD / "compile_commands.json").read_text())}


def options_of(source: str) -> list[str]:
    command = COMMANDS[source]
    return command[1:command.index("-o")]


def installed(header: str) -> str:
    folders = [Path(option.removeprefix("-I")) for option in options_of("node_map.cpp")]
    return next((folder / header).read_text() for folder in folders if (folder / header).exists())


# These compile with release 13.2 and no later one, and show that the imitation has teeth.
OLD_CALLS = """
#include <Tpetra_CrsMatrix.hpp>
void old(Tpetra::CrsMatrix<>& a) { a.getLocalMatrix(); }
void old(Tpetra::Distributor& d, Teuchos::ArrayRCP<char> x) { d.doPosts(x.getConst(), 1, x); }
"""


class Headers(ScratchTest):
    def imitate(self, header: str, pattern: str, replacement: str) -> None:
        """The copy is read first, so its guard keeps out the one that is installed."""
        self.write(f"mock/{header}", re.sub(pattern, replacement, installed(header)))
        with (self.folder / "imitations.hpp").open("a") as imitations:
            imitations.write(f"#include <mock/{header}>\n")

    def errors(self, source: str, *headers: Path) -> list[str]:
        command = COMMANDS[source]
        outcome = self.run_here(command[0], *options_of(source), "-isystem", self.folder,
                                "-includeimitations.hpp",
                                *(f"-include{header}" for header in headers), "-fsyntax-only",
                                "-Werror=deprecated-declarations", command[-1], code=None)
        return [line for line in outcome.stderr.splitlines() if " error: " in line]

    def test_no_call_is_deprecated(self) -> None:
        for header in ["TpetraCore_config.h", "Xpetra_config.hpp", "MueLu_config.hpp"]:
            self.imitate(header, r"#define \w+_DEPRECATED_CODE", "")
        # Release 13.2 does not yet mark the overloads that 14 removed.
        self.imitate("Tpetra_Distributor.hpp",
                     r"(?m)^(?=    do(Reverse)?Posts \(const Teuchos::ArrayRCP)",
                     "__attribute__((deprecated))")
        old_calls = self.write("old_calls.hpp", OLD_CALLS)
        errors = self.errors("node_map.cpp", old_calls, ROOT / "include/tutti/tpetra.hpp")
        self.assertEqual([line.split(":")[0] for line in errors], 2 * [str(old_calls)], errors)
        self.assertEqual(self.errors("algebraic_coarsening.cpp"), [])

    def test_no_name_has_since_been_changed(self) -> None:
        changed = re.compile(r"\bgetNode[A-Z]|\bgetLocalMatrix\(|Op2\w*Tpetra|TpetraCrs_To_Xpetra")
        for folder in ["src", "include", "drivers", "examples"]:
            for source in (ROOT / folder).rglob("*.[ch]pp"):
                self.assertEqual(changed.findall(source.read_text()), [], source)

    def test_narrow_ids_are_refused(self) -> None:
        self.imitate("TpetraCore_config.h", r"#define HAVE_TPETRA_INST_INT_\w+",
                     "#define HAVE_TPETRA_INST_INT_INT")
        self.assertIn("Tutti's ids have 64 bits", "".join(self.errors("node_map.cpp")))


PACKAGE = """
foreach(package Tpetra Belos MueLu)
  add_library(${package}::all_libs INTERFACE IMPORTED)
  set(${package}_LIBRARIES ${package}::all_libs)
endforeach()
"""
PROJECT = f"""
cmake_minimum_required(VERSION 3.22)
project(user NONE)
include("{ROOT}/cmake/UseTrilinos.cmake")
get_target_property(libraries tutti_use_MueLu INTERFACE_LINK_LIBRARIES)
message(STATUS "MueLu takes ${{libraries}} ${{TUTTI_MUELU_STANDARD}}")
"""


class Packages(ScratchTest):
    def configure(self, version: str, standard: Optional[int] = None, code: int = 0) -> str:
        self.write("CMakeLists.txt", PROJECT)
        self.write("TrilinosConfigVersion.cmake", f"set(PACKAGE_VERSION {version})")
        self.write("TrilinosConfig.cmake", f"{PACKAGE}set(Kokkos_CXX_STANDARD {standard or ''})")
        outcome = self.run_here(os.environ["CMAKE"], "-S", ".", "-B", "build",
                                f"-DTrilinos_DIR={self.folder}", code=code)
        return " ".join((outcome.stdout + outcome.stderr).split())

    def test_muelu_gets_the_language_that_its_release_needs(self) -> None:
        for version, built_as, wanted in [("13.4", None, 17), ("16.1", 17, 17), ("16.1", 20, 20),
                                          ("17.0", None, 20)]:
            log = self.configure(version, built_as)
            self.assertIn(f"MueLu takes MueLu::all_libs -std=c++{wanted}", log)
            self.assertNotIn("Warning", log)

    def test_other_releases_are_told_the_supported_ones(self) -> None:
        self.assertIn("13.2 to 17, and found 13.0.1 in", self.configure("13.0.1", code=1))
        self.assertIn("found 18.0, which may not work", self.configure("18.0"))
