"""Starting alone and under mpirun, without the settings that the other tests make."""

import os
import shutil
from pathlib import Path

from scratch import CASES, MPIEXEC, TUTTI, ScratchTest

SOLVE = [TUTTI, "solve", CASES / "interval.toml"]
PLAIN = {name: value for name, value in os.environ.items()
         if not name.startswith(("OMPI_MCA_", "PRTE_MCA_", "OMP_", "SLURM_"))}


class Launchers(ScratchTest):
    def setUp(self) -> None:
        super().setUp()
        version = self.run_here(MPIEXEC, "--version", code=None).stdout
        if "open-mpi" not in version or not shutil.which("ompi_info"):
            self.skipTest("this is not Open MPI")

    def test_a_lone_process_needs_no_optional_component(self) -> None:
        """Open MPI 4 is left with those that 5 still has. In 5 they are built in."""
        listing = self.run_here("ompi_info", "--parsable", "--path", "pkglibdir").stdout
        for component in Path(listing.strip().split(":", 2)[2]).glob("mca_*.so"):
            if component.name != "mca_osc_pt2pt.so":
                (self.folder / component.name).symlink_to(component)
        self.run_here("env", f"OMPI_MCA_mca_base_component_path={self.folder}", *SOLVE,
                      environment=PLAIN)
        self.expect_solved("interval", "interval.out")

    def test_one_host_looks_for_no_fabric_unless_asked(self) -> None:
        if any(Path("/sys/class").glob("infiniband/*")) or any(Path("/sys/class").glob("cxi/*")):
            self.skipTest("this host has a fabric")
        if "mca:mtl:psm2:" not in self.run_here("ompi_info", "--parsable").stdout:
            self.skipTest("this Open MPI has no PSM2")
        for options, looks in [([], False), (["--mca", "mtl", "^ofi"], True)]:
            outcome = self.run_here(MPIEXEC, "-n", 1, "--mca", "mtl_base_verbose", 10, *options,
                                    *SOLVE, environment=PLAIN)
            self.assertEqual("component psm2" in outcome.stderr, looks, options)
            self.expect_solved("interval", "interval.out")

    def test_a_binding_that_leaves_cores_idle_gets_a_warning(self) -> None:
        cores = self.run_here("lscpu", "--parse=core").stdout.splitlines()
        if len({line for line in cores if line[0] != "#"}) < 2 or len(os.sched_getaffinity(0)) < 2:
            self.skipTest("it needs two cores")
        script = self.write("wrapper", '#!/bin/sh\n"$@"\nexit\n')
        for options, warns in [(["core"], True), (["core", script], True), (["none"], False)]:
            outcome = self.run_here(MPIEXEC, "-n", 1, "--bind-to", *options, *SOLVE,
                                    environment=PLAIN)
            self.assertEqual("mpirun has bound the ranks" in outcome.stderr, warns, options)
