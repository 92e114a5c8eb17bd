"""Tutti for Spack 1.0 or later: spack repo add cmake/spack_repo/tutti && spack install tutti"""

from pathlib import Path

from spack.package import conflicts, depends_on, extends, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Tutti(CMakePackage):
    """Optimal control of PDEs with uncertain inputs, by collective multigrid."""

    git = Path(__file__).resolve().parents[5].as_uri()  # The clone that holds this file.

    license("MIT")
    version("main", branch="main")

    variant("python", default=True, description="The Python module, and the programs in Python")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    conflicts("%gcc@:11", msg="Tutti needs the C++20 of g++ 12")

    depends_on("mpi")
    depends_on("trilinos@13.2:17 +mpi +tpetra +belos +muelu gotype=long_long")
    depends_on("hdf5@1.10.7:1.10,1.12.1: +mpi")
    depends_on("metis")
    depends_on("qhull")
    depends_on("muparser", type="test")
    depends_on("fmt")
    depends_on("tomlplusplus@3:")
    depends_on("boost")
    depends_on("cli11")
    depends_on("eigen@3.3:3")
    depends_on("nlohmann-json")

    extends("python@3.9:", when="+python")
    depends_on("py-pybind11@2.10:", when="+python", type="build")
    depends_on("py-h5py@3.5:", when="+python", type=("build", "run"))
    depends_on("py-matplotlib", when="+python", type=("build", "run"))
    depends_on("py-meshio", when="+python", type=("build", "run"))
    depends_on("py-netcdf4", when="+python", type=("build", "run"))

    depends_on("googletest", type="test")
    depends_on("lapack", type="test")

    def cmake_args(self) -> list[str]:
        module = []
        if self.spec.satisfies("+python"):
            module = [self.define("TUTTI_PYTHON_FOLDER", self.spec["python"].package.platlib)]
        return [
            *module,
            self.define("TUTTI_ARCH", ""),  # Spack's compiler wrapper names the target.
            self.define("TUTTI_TESTS", self.run_tests),
            self.define("TUTTI_BENCH", False),
        ]
