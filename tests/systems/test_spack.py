"""The Spack package against the CMake files that it drives, with a stand-in for Spack."""

import re
import runpy
import unittest
from unittest import mock

from scratch import BUILD, ROOT

SPACK_NAMES = {"eigen3": "eigen", "gtest": "googletest", "nlohmann_json": "nlohmann-json",
               "openmp": "cxx", "python3": "python"}


class Package(unittest.TestCase):
    def setUp(self) -> None:
        self.spack = mock.MagicMock(CMakePackage=mock.MagicMock)
        modules = dict.fromkeys(["spack.package", "spack_repo.builtin.build_systems.cmake"],
                                self.spack)
        with mock.patch.dict("sys.modules", modules):
            path = ROOT / "cmake/spack_repo/tutti/packages/tutti/package.py"
            self.package = runpy.run_path(str(path))["Tutti"]

    def test_it_fetches_this_tree(self) -> None:
        self.assertEqual(self.package.git, ROOT.as_uri())

    def test_it_sets_only_options_that_exist(self) -> None:
        builder = mock.MagicMock(define=lambda name, _: name)
        options = self.package.cmake_args(builder)
        self.assertIn("TUTTI_ARCH", options)
        for option in options:
            self.assertIn(f"\n{option}:", (BUILD / "CMakeCache.txt").read_text())

    def test_it_depends_on_all_that_cmake_requires(self) -> None:
        offered = {re.split(r"[@ +]", call.args[0])[0]
                   for call in self.spack.depends_on.call_args_list}
        files = [*ROOT.glob("cmake/*.cmake"), *ROOT.glob("*/*/CMakeLists.txt")]
        required = {name.lower() for file in files if not file.is_relative_to(ROOT / "examples")
                    for name in re.findall(r"find_package\((\w+)[^)]* REQUIRED", file.read_text())}
        self.assertIn("trilinos", required)
        self.assertEqual({SPACK_NAMES.get(name, name) for name in required} - offered, set())
