"""File systems that can neither lock nor allocate."""

import errno
import re

from scratch import BUILD, CASES, MPIEXEC, TUTTI, ScratchTest

ENOTSUPP = 524
SOLVE = [TUTTI, "solve", CASES / "mean.toml", "--output", "out", "--resume"]
STOP_AT_ONCE = ["--set", "solver.time_limit_seconds=0"]
LAUNCHERS: list[list[object]] = [[], [MPIEXEC, "-n", 2]]


def on_network_disk(lock_error: int = errno.ENOLCK, quota: int = 2**31) -> list[object]:
    return [BUILD / "tests/on_network_disk", lock_error, quota]


class NetworkDisks(ScratchTest):
    def setUp(self) -> None:
        super().setUp()
        if self.run_here(*on_network_disk(), "true", code=None).returncode == 77:
            self.skipTest("this kernel does not filter system calls")

    def test_a_chain_of_jobs_needs_no_locks(self) -> None:
        for error, first, second in [(errno.ENOLCK, *LAUNCHERS), (ENOTSUPP, *LAUNCHERS[::-1])]:
            disk = on_network_disk(error)
            self.run_here(*first, *disk, *SOLVE, *STOP_AT_ONCE, code=4)
            self.run_here(*second, *disk, *SOLVE)
            self.assertGreater(self.expect_solved("mean", "out")["resumed_at"], 0)
            self.run_here(*disk, TUTTI, "evaluate", CASES / "mean.toml", "--control", "out")

    def test_a_plot_needs_no_locks(self) -> None:
        plot = BUILD / "bin/tutti-plot"
        if self.run_here(plot, "--help", code=None).returncode != 0:
            self.skipTest("tutti-plot lacks its modules")
        self.run_here(*SOLVE)
        self.run_here(*on_network_disk(), plot, "out", "--output", "out.png")

    def test_a_file_that_does_not_open_says_why(self) -> None:
        self.run_here(*SOLVE, *STOP_AT_ONCE, code=4)
        outcome = self.run_here("env", "HDF5_USE_FILE_LOCKING=TRUE", *on_network_disk(), *SOLVE,
                                code=2)
        self.assertIn("No locks available", outcome.stderr)

    def test_space_is_not_reserved_by_writing(self) -> None:
        def writes(*disk: object) -> int:
            script = 'rm -rf out; "$@" >/dev/null; cat /proc/$$/io'
            counts = self.run_here("sh", "-c", script, "sh", *disk, *SOLVE, *STOP_AT_ONCE).stdout
            self.assertGreater((self.folder / "out/checkpoint.h5").stat().st_size, 100 * 4096)
            return int(re.findall(r"syscw: (\d+)", counts)[0])

        self.assertLess(writes(*on_network_disk()), writes() + 20)

    def test_a_quota_spares_the_last_checkpoint(self) -> None:
        self.run_here(*SOLVE, *STOP_AT_ONCE, code=4)
        checkpoint = self.folder / "out/checkpoint.h5"
        before = checkpoint.read_bytes()
        for launcher in LAUNCHERS:
            disk = on_network_disk(quota=len(before) // 2)
            outcome = self.run_here(*launcher, *disk, *SOLVE, *STOP_AT_ONCE, code=1)
            self.assertIn("checkpoint.h5: could not", outcome.stderr)
            self.assertTrue(checkpoint.read_bytes() == before)

    def test_a_full_disk_is_found_before_the_writing(self) -> None:
        small_disk = ["unshare", "--mount", "sh", "-c",
                      'mkdir -p out && mount -t tmpfs -o size=600k none out && exec "$@"', "sh"]
        if self.run_here(*small_disk, "true", code=None).returncode != 0:
            self.skipTest("it needs the right to mount")
        outcome = self.run_here(*small_disk, *on_network_disk(), *SOLVE, *STOP_AT_ONCE, code=1)
        self.assertRegex(outcome.stderr, r"could not write \d+ bytes: No space left on device")
