"""Problems that have no answer, and what Tutti says of them."""

import re

from program import ALONE, SCENARIOS, ProgramTest, changed

FIELD = {
    "mesh": {"shape": "square", "cells": 4},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(0.3*a)"},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "objective": {"target": 1, "l2": 1e-3},
}
PUMP = {"name": "pump", "at": [0.5, 0.5]}
PROBE = {"name": "probe", "at": [0.5, 0.5], "target": 1}
CAP = {"name": "cap", "at": [0.5, 0.5], "upper": 1}
POINT = r"\(-?[\d.]+, -?[\d.]+"
# Here the state is x (heater + spare / 2), up to x = 1/2.
ROD = {
    "mesh": {"shape": "interval", "cells": 8},
    "pde": {"diffusion": 1},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "actuator": [{"name": "heater", "at": [1], "lower": 0, "upper": 2, "price": 1},
                 {"name": "spare", "where": "x > 0.5", "lower": 0, "upper": 1, "price": 1}],
}


class BadInput(ProgramTest):
    def refuses(self, *patterns, layout=ALONE, **tables):
        with self.subTest(**tables):
            message = self.assert_fails(2, changed(FIELD, **tables), *patterns, layout=layout)
            self.assertEqual(message.count("p.toml"), 1, message)
            self.assertFalse((self.folder / "out").exists())

    def test_a_point_outside_the_mesh(self):
        outside = {"at": [0.5, 1.01]}
        self.refuses(r"actuator\.0\.at", "outside", "1.01", actuator=[{**PUMP, **outside}])
        self.refuses(r"limit\.0\.at", "outside", actuator=[PUMP], limit=[{**CAP, **outside}])
        self.refuses(r"pde\.point\.0\.at", "outside", pde={"point": [{"rate": 1, **outside}]})
        self.refuses(r"sensor\.0\.at", "outside", mesh={"shape": "l-shape"}, layout=(4, 2),
                     sensor=[{**PROBE, "at": [0.8, 0.8]}])

    def test_a_repeated_name(self):
        self.refuses(r"actuator\.1\.name", "pump.* repeated", actuator=[PUMP, PUMP])
        self.refuses(r"sensor\.1\.name", "probe.* repeated", sensor=[PROBE, PROBE])
        self.refuses(r"limit\.0\.name", "probe.* repeated", actuator=[PUMP], sensor=[PROBE],
                     limit=[{**CAP, "name": "probe"}])

    def test_tables_that_exclude_each_other(self):
        self.refuses("actuator", r"\[control\]", actuator=[PUMP], control={"lower": 0})
        self.refuses("limit", "actuator", limit=[CAP])

    def test_a_tensor_that_is_not_one_of_diffusion(self):
        self.refuses(r"pde\.diffusion", "symmetric", pde={"diffusion": [[1, 0.1], [0.2, 1]]})
        self.refuses(r"pde\.diffusion", "positive definite", POINT, r"sample \d",
                     pde={"diffusion": [[1, "2*a*x"], ["2*a*x", 1]]}, layout=(4, 2))
        self.refuses(r"pde\.diffusion", "positive", pde={"diffusion": [1, "x - 0.5"]})
        self.refuses(r"pde\.diffusion", "positive definite", mesh={"shape": "cube"},
                     pde={"diffusion": [[1, -0.6, -0.6], [-0.6, 1, -0.6], [-0.6, -0.6, 1]]})

    def test_a_list_of_the_wrong_length(self):
        self.refuses(r"pde\.diffusion", "2", pde={"diffusion": [1, 1, 1]})
        self.refuses(r"pde\.diffusion", pde={"diffusion": [[1, 0], [0]]})
        self.refuses(r"pde\.velocity", "2", pde={"velocity": [1]})
        self.refuses(r"pde\.region\.0\.velocity", "2", pde={"region": [{"velocity": [1, 2, 3]}]})
        self.refuses(r"sensor\.0\.at", "2", sensor=[{**PROBE, "at": [0.5]}])

    def test_a_body_that_cannot_revolve(self):
        (self.folder / "across.msh").write_text(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
            "$Nodes\n3\n1 -0.25 0 0\n2 1 0 0\n3 1 1 0\n$EndNodes\n"
            "$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n")
        self.refuses("axisymmetric", "radius", "-0.25", boundary=[{"robin": 1}],
                     mesh={"shape": None, "cells": None, "file": "across.msh",
                           "axisymmetric": True})
        self.refuses("axisymmetric", mesh={"shape": "cube", "axisymmetric": True})

    def test_values_out_of_range(self):
        self.refuses(r"objective\.weight", "negative", objective={"weight": "x - 0.5"})
        self.refuses(r"objective\.weight", "random", objective={"weight": "2 + a"})
        self.refuses(r"control\.lower", "random", control={"lower": "a"})
        self.refuses(r"control\.lower", "above", POINT, control={"lower": "x", "upper": "y"})
        self.refuses(r"limit\.0\.level", actuator=[PUMP], limit=[{**CAP, "level": 95}])
        self.refuses(r"pde\.source", "state", pde={"source": "state"})

    def test_a_nonlinear_term_that_falls_or_is_not_finite(self):
        for control in ({}, {"actuator": [PUMP]}):
            self.refuses(r"pde\.nonlinear", "decrease", POINT, r"sample \d",
                         pde={"nonlinear": "-state^3 - state"}, **control)
            self.refuses(r"boundary\.1\.nonlinear", "finite", POINT, r"sample \d",
                         boundary=[{"on": "left", "dirichlet": -5},
                                   {"on": "top", "nonlinear": "sqrt(state)"}], **control)

    def test_a_nonlinear_term_that_holds_nothing(self):
        self.refuses(r"boundary\.\w\.nonlinear", "holds the state", boundary=[{"nonlinear": "x"}])

    def test_the_sample_at_fault_is_named(self):
        worst = self.scenarios["b"].argmin()
        threshold = sorted(self.scenarios["b"])[:2]
        self.refuses(r"pde\.nonlinear", rf"sample {worst}\b", layout=(4, 2),
                     pde={"nonlinear": f"(b - ({sum(threshold) / 2})) * state"})


class NoOptimum(ProgramTest):
    def test_a_limit_out_of_reach_is_named_with_its_shortfall(self):
        problem = changed(ROD, limit=[{"name": "warm", "at": [0.5], "lower": 2},
                                      {"name": "easy", "at": [0.25], "upper": 100}])
        for layout in (ALONE, (2, 1)):
            message = self.assert_fails(3, problem, r"'warm'.* by 0\.75\b", layout=layout)
            self.assertNotIn("easy", message)

    def test_limits_that_contradict_each_other_are_both_named(self):
        problem = changed(ROD, limit=[{"name": "warm", "at": [0.5], "lower": 1},
                                      {"name": "cool", "at": [0.5], "upper": 0.7}])
        message = self.assert_fails(3, problem, "'warm'", "'cool'")
        self.assertAlmostEqual(sum(map(float, re.findall(r"by (\d*\.\d+)", message))), 0.3, 3)

    def test_a_band_narrower_than_the_scatter(self):
        band = {"name": "band", "at": [0.5, 0.5], "lower": 0.99, "upper": 1.01, "level": 0.9}
        for pde in ({}, {"nonlinear": "state^3"}):
            with self.subTest(pde=pde):
                self.assert_fails(3, changed(FIELD, pde=pde, actuator=[PUMP], limit=[band]),
                                  r"'band'.* by 0\.\d")

    def test_an_unbounded_problem_names_the_actuator(self):
        problem = changed(ROD, limit=[{"name": "warm", "at": [0.5], "lower": 0.1}], actuator=[
            ROD["actuator"][0], {"name": "subsidised", "at": [0.7], "lower": 0, "price": -1}])
        for pde in ({}, {"nonlinear": "tanh(state)"}):
            with self.subTest(pde=pde):
                message = self.assert_fails(3, changed(problem, pde=pde), "unbounded", "subsidised")
                self.assertNotIn("heater", message)

    def test_actuators_that_cancel_each_other_at_a_profit(self):
        self.assert_fails(
            3, changed(FIELD, objective={"l2": 0},
                       actuator=[{**PUMP, "price": 1}, {**PUMP, "name": "twin", "price": 2}]),
            "unbounded", "pump", "twin")
