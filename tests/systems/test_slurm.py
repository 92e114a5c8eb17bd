"""The job scripts, with stand-ins for srun and mpirun that print how they were called."""

import os
import sys

from scratch import CASES, ROOT, TUTTI, ScratchTest

JOBSCRIPTS = ROOT / "jobscripts"
SRUN = '#!/bin/sh\necho "$* per-cpu=$SLURM_MEM_PER_CPU per-host=$SLURM_MEM_PER_NODE"\nexit 9\n'
MPIRUN = '#!/bin/sh\nif [ "$1" = --version ]; then echo "$MAKE"; else echo "$*"; exit 9; fi\n'


class JobScripts(ScratchTest):
    def launched(self, script: str, *arguments: object, **variables: str) -> str:
        """In a job of four hosts with 64 cores each."""
        self.write("srun", SRUN)
        self.write("mpirun", MPIRUN)
        job = {"PATH": f"{self.folder}:{os.environ['PATH']}", "TUTTI_PROGRAM": str(TUTTI),
               "TUTTI_JOBSCRIPTS": str(JOBSCRIPTS), "TUTTI_PYTHON": sys.executable,
               "SLURM_JOB_ID": "7", "SLURM_JOB_NUM_NODES": "4", "SLURM_CPUS_ON_NODE": "64"}
        return self.run_here(JOBSCRIPTS / script, *arguments, code=9,
                             environment=job | variables).stdout

    def test_the_ranks_are_those_that_were_asked_for(self) -> None:
        for variables, ranks in [({"SLURM_NTASKS_PER_NODE": "8"}, 32),  # As in SLURM 23.02.0.
                                 ({"SLURM_NTASKS_PER_NODE": "8", "SLURM_NTASKS": "30"}, 30),
                                 ({}, 4)]:
            call = self.launched("solve.sbatch", "a.toml", SLURM_CPUS_PER_TASK="8", **variables)
            self.assertIn(f"--nodes=4 --ntasks={ranks} --cpus-per-task=8 ", call)

    def test_a_study_on_one_core_has_the_memory_of_the_host(self) -> None:
        for variables in [{"SLURM_MEM_PER_CPU": "1000"}, {"SLURM_MEM_PER_NODE": "64000"}]:
            call = self.launched("scaling.sbatch", "strong", CASES / "mean.toml", **variables)
            self.assertRegex(call, "--ntasks=1 --cpus-per-task=1 .* per-cpu= per-host=64000\n")

    def test_each_make_of_mpirun_gets_its_own_options(self) -> None:
        for make, options in [("mpirun (Open MPI) 5.0.7",
                               "-x OMP_NUM_THREADS --map-by ppr:8:node:PE=2 --bind-to core"),
                              ("HYDRA build details:", "-ppn 8")]:
            call = self.launched("launch", 4, 32, 2, "check", TUTTI_LAUNCHER="mpirun", MAKE=make)
            self.assertEqual(call, f"-np 32 {options} {TUTTI} check\n")
