import json
import pickle
import signal
import tomllib
import warnings

import numpy as np

import tutti
from collective import CASES, SMALL, CollectiveTest, expected

FIELD = {**SMALL, "mesh": {"shape": "square", "cells": 24},
         "control": {"lower": -1, "upper": 3}, "objective": {"target": "x * y", "l2": 1e-6}}


class Solve(CollectiveTest):
    def test_a_file_has_the_objective_of_a_direct_solver_and_leaves_nothing(self):
        result, wanted = tutti.solve(CASES / "mean.toml"), expected("mean")
        self.assert_near(result.objective, wanted["objective"])
        self.assertEqual(result.control.shape, (wanted["nodes"],))
        self.assertEqual(result.points.shape, (wanted["nodes"], 3))
        self.assertEqual(result.cells.max() + 1, wanted["nodes"])
        self.assertEqual(result.summary["layout"]["ranks"], self.ranks.size)
        self.assert_near(result.weights @ result.costs + 1e-4 / 2 * wanted["control_norm"] ** 2,
                         wanted["objective"])
        self.assert_folder_holds()

    def test_a_dict_of_actuators_and_limits_does_too(self):
        problem = tomllib.loads((CASES / "wide/wells.toml").read_text())
        problem["samples"]["file"] = CASES / "scenarios.csv"
        result, wanted = tutti.solve(problem), expected("wide/wells")
        self.assert_near(result.objective, wanted["objective"], 1e-5)
        self.assertEqual(list(result.actuators), ["north", "west", "east", "return"])
        self.assert_near(np.linalg.norm(result.control), wanted["control_norm"], 1e-5)
        self.assertLess(result.readings["corner"].max(), -2.2 + 1e-6)

    def test_a_dict_draws_its_variables_in_its_own_order_as_a_file_does(self):
        text = """
            mesh = {shape = "interval", cells = 8}
            random.zeta = {type = "uniform", min = 1, max = 2}
            random.alpha = {type = "uniform", min = 0, max = 9}
            samples = {method = "sobol", count = 5}
            pde = {diffusion = "zeta", reaction = "alpha"}
            boundary = [{dirichlet = 0}]
            objective = {target = "x", l2 = 1e-3}"""
        if self.ranks.rank == 0:
            (self.folder / "p.toml").write_text(text)
        of_dict, of_file = tutti.solve(tomllib.loads(text)), tutti.solve("p.toml")
        self.assertEqual(of_dict.objective, of_file.objective)

    def test_set_takes_numbers_texts_lists_and_tables(self):
        # The target is an eigenfunction for λ = 2π², so J = ν λ² / (4 (1 + ν λ²)).
        result = tutti.solve(SMALL, set={
            "mesh": {"shape": "interval", "cells": np.int32(256)}, "pde.diffusion": [2],
            "objective.l2": np.float32(2**-8), "objective.target": "sin(pi*x)",
            "control.upper": np.inf})
        strength = 2**-8 * 4 * np.pi**4
        self.assert_near(result.objective, strength / (4 * (1 + strength)), 1e-4)

    def test_an_output_is_loaded_and_a_result_is_pickled(self):
        result = tutti.solve(SMALL, output="kept.out")
        summary = json.loads((self.folder / "kept.out/summary.json").read_text())
        for copy in tutti.load("kept.out"), pickle.loads(pickle.dumps(result)):
            self.assertEqual(copy.summary, summary)
            np.testing.assert_array_equal(copy.control, result.control)
        self.assert_folder_holds("kept.out")

    def test_a_warning_points_to_the_call(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            tutti.solve(SMALL, set={"objective.level": 0.9})
        thin = [w for w in caught if "too few" in str(w.message)]
        self.assertEqual([(w.category, w.filename) for w in thin],
                         [(tutti.ProblemWarning, __file__)] * (self.ranks.rank == 0))

    def test_plots_are_pictures_for_a_notebook(self):
        result = tutti.solve(SMALL)
        self.assertTrue(result.plot()._repr_png_().startswith(b"\x89PNG"))
        figure = result.plot(result, labels=["one", "two"], only="fields")
        self.assertLessEqual({"one", "two"}, {axes.get_title("left") for axes in figure.axes})
        with self.assertRaisesRegex(tutti.InputError, "not a plane"):
            result.plot(slice="top")


class OtherCommands(CollectiveTest):
    def test_evaluate_takes_a_result_or_a_folder(self):
        found = tutti.solve(CASES / "mean.toml", output="mean.out")
        for control in found, "mean.out":
            judged = tutti.evaluate(CASES / "mean.toml", control, set={"objective.level": 0.1})
            self.assert_near(judged.objective, expected("mean")["objective"])
        with self.assertRaisesRegex(tutti.InputError, "would replace the control"):
            tutti.evaluate(CASES / "mean.toml", found, output="mean.out")

    def test_estimate_finds_the_error_of_the_mesh(self):
        problem = {**SMALL, "mesh": {"shape": "interval", "cells": 32},
                   "objective": {"target": "sin(pi*x)", "l2": 1e-3}}
        coarse, fine = (tutti.solve(problem, set={"mesh.cells": n}) for n in (32, 1024))
        order = np.argsort(coarse.points[:, 0])
        spread = np.interp(fine.points[:, 0], coarse.points[order, 0], coarse.control[order])
        error = np.linalg.norm(spread - fine.control) / np.linalg.norm(fine.control)
        accuracy = tutti.estimate(problem, coarse).summary["accuracy"]
        self.assert_near(accuracy["mesh_error"], error, 0.3)

    def test_check_gives_the_sizes(self):
        report = tutti.check(SMALL)
        self.assertEqual((report.nodes, report.samples), (81, 3))
        self.assertTrue(0 < report.usual_memory_bytes <= report.most_memory_bytes)
        self.assertIn("The problem is valid.", str(report))


class Endings(CollectiveTest):
    def test_bad_input_raises_on_every_rank_and_leaves_nothing(self):
        for change, cause in [
            ({"pde": {"difusion": 1}}, "^problem: pde.difusion: .*diffusion"),
            ({"pde": {"diffusion": "x - 0.9"}}, "pde.diffusion"),
            ({"pde": {"diffusion": np.exp}}, "pde.diffusion: expected a number or a text"),
            ({"mesh": {"file": "absent.msh"}}, "absent.msh"),
            ({"data": {"q": np.ones(5)}, "pde": {"diffusion": "q"}}, "data.q: .*the array"),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(tutti.InputError, cause):
                tutti.solve({**SMALL, **change}, output="new/out")
        for call in (lambda: tutti.solve("absent.toml"), lambda: tutti.solve(3),
                     lambda: tutti.solve(SMALL, resume=True), lambda: tutti.solve(SMALL, comm=1),
                     lambda: tutti.solve(SMALL, sample_groups=7), lambda: tutti.load("."),
                     lambda: tutti.solve(SMALL, set=["a=1"]), lambda: tutti.evaluate(SMALL, "."),
                     lambda: tutti.check(SMALL, set={"objective.l2": -1})):
            self.assertRaises(tutti.InputError, call)
        self.assert_folder_holds()

    def test_a_fault_of_one_rank_raises_on_all(self):
        is_last = self.ranks.rank == self.ranks.size - 1
        with self.assertRaisesRegex(tutti.InputError, "objective.l2: expected"):
            tutti.solve(SMALL, set={"objective.l2": None if is_last else 1})
        if self.ranks.size > 1:
            with self.assertRaisesRegex(tutti.InputError, "same on all ranks"):
                tutti.solve(SMALL, set={"objective.l2": 1 + is_last})

    def test_an_unconverged_solve_raises_with_what_it_reached(self):
        with self.assertRaises(tutti.NotConverged) as caught:
            tutti.solve(FIELD, set={"solver.max_iterations": 2})
        self.assertEqual(caught.exception.result.status, "not-converged")
        self.assertGreater(caught.exception.residual, 1e-9)

    def test_a_time_limit_raises(self):
        with self.assertRaisesRegex(tutti.Interrupted, "resume=True"):
            tutti.solve(FIELD, set={"solver.time_limit_seconds": 1e-9}, output="out")

    def test_ctrl_c_on_one_rank_stops_all_with_a_checkpoint(self):
        def interrupt(line):
            if "residual" in line:
                signal.raise_signal(signal.SIGINT)

        with self.assertRaises(KeyboardInterrupt):
            tutti.solve(FIELD, output="out", log=interrupt)
        self.assertEqual(tutti.load("out").status, "interrupted")
        resumed = tutti.solve(FIELD, output="out", resume=True)
        self.assertGreater(resumed.summary["resumed_at"], 0)
        self.assert_near(resumed.objective, tutti.solve(FIELD).objective)
