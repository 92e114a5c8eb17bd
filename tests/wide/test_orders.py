"""Solutions that are known in closed form, and the order at which the meshes approach them."""

import numpy as np

from elements import evaluate
from program import SCENARIOS, ProgramTest, changed

IDLE = {"control": {"lower": 0, "upper": 0}, "objective": {"target": 0, "l2": 1}}
SHAPES = {2: ("square", 16), 3: ("cube", 6)}
TENSOR = np.array([[2, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1.5]])
WIND = ["2 + y", "-3*x", "1 + x*y"]
SIGMA = 5.67e-8


def wave(dimension, tensor=None, wind=(), volume="0*state", surface=None):
    """A problem whose state is a plane wave, with the diffusion (1 + x) `tensor`; and that wave."""
    k = np.array([2, 1.5, -1])[:dimension]
    matrix = (np.eye(3) if tensor is None else tensor)[:dimension, :dimension]
    phase = " + ".join(f"({number})*{axis}" for number, axis in zip(k, "xyz"))
    exact, slope = f"(1.5 + sin({phase}))", f"cos({phase})"
    flux = matrix @ k
    terms = [f"(1 + x) * {k @ flux} * sin({phase}) - {flux[0]} * {slope}",
             volume.replace("state", exact),
             *(f"({speed}) * ({number}) * {slope}" for speed, number in zip(wind, k))]
    pde = {"diffusion": "1 + x", "source": " + ".join(terms)}
    if tensor is not None:
        pde["diffusion"] = [[f"{entry} * (1 + x)" for entry in row] for row in matrix]
    if wind:
        pde["velocity"] = wind[:dimension]
    if volume != "0*state":
        pde["nonlinear"] = volume
    top = {"on": "top", "neumann": f"(1 + x) * {flux[1]} * {slope}"}
    if surface:
        top.update(nonlinear=surface,
                   neumann=top["neumann"] + " + " + surface.replace("state", exact))
    return changed(IDLE, pde=pde, boundary=[{"dirichlet": exact}, top]), exact


class Orders(ProgramTest):
    def assert_second_order(self, dimension, problem, exact, array="state_mean"):
        shape, cells = SHAPES[dimension]
        errors = []
        for mesh in ({"shape": shape, "cells": cells}, {"shape": shape, "cells": 2 * cells}):
            result = self.solve(changed(problem, mesh=mesh))
            expected = evaluate(exact, result.points)
            masses = np.bincount(result.cells.ravel())
            errors.append(np.sqrt(masses @ (result.arrays[array] - expected) ** 2
                                  / (masses @ expected ** 2)))
        self.assertGreater(np.log2(errors[0] / errors[1]), 1.8, errors)
        self.assertLess(errors[1], 0.02)

    def check_wave(self, **terms):
        for dimension in SHAPES:
            with self.subTest(dimension=dimension):
                self.assert_second_order(dimension, *wave(dimension, **terms))

    def test_tensor(self):
        self.check_wave(tensor=TENSOR)

    def test_velocity(self):
        self.check_wave(wind=WIND)

    def test_nonlinear_reaction(self):
        self.check_wave(volume="(1 + y) * state**3")

    def test_nonlinear_boundary(self):
        self.check_wave(surface="(1 + x) * state**4")

    def test_all_terms_together(self):
        self.check_wave(tensor=TENSOR, wind=WIND, volume="5 * state / (1 + abs(state))",
                        surface="exp(state)")

    def test_body_of_revolution(self):
        exact = "((1 + x**2 + x**4) * cos(y))"
        self.assert_second_order(2, changed(
            IDLE, mesh={"axisymmetric": True},
            pde={"diffusion": [2, 3], "velocity": [0, 1], "nonlinear": "state**3",
                 "source": f"3*{exact} + {exact}**3 - 2*(4 + 16*x**2)*cos(y)"
                           " - (1 + x**2 + x**4)*sin(y)"},
            boundary=[{"on": "top", "dirichlet": exact},
                      {"on": "right", "robin": 2, "neumann": "18*cos(y)"}]), exact)

    def test_control_with_a_known_solution(self):
        kappa = np.exp(0.5 * self.scenarios["a"])
        first, second = (np.average(kappa ** -n, weights=self.scenarios["weight"]) for n in (1, 2))
        for dimension in SHAPES:
            mode = " * ".join(f"sin(pi*{axis})" for axis in "xyz"[:dimension])
            eigenvalue, l2 = dimension * np.pi ** 2, 1e-3
            height = 3 * eigenvalue * first / (second + eigenvalue ** 2 * l2)
            problem = {"samples": SCENARIOS, "pde": {"diffusion": "exp(0.5*a)"},
                       "boundary": [{"dirichlet": 0}],
                       "objective": {"target": f"3 * {mode}", "l2": l2}}
            with self.subTest(dimension=dimension):
                self.assert_second_order(dimension, problem, f"{height} * {mode}", "control")


class Fronts(ProgramTest):
    def test_a_front_neither_overshoots_nor_is_lost(self):
        for dimension, slope in [(2, 0.5), (2, -0.4), (3, -0.4)]:
            shape, cells = SHAPES[dimension]
            height = f"(y - 0.5 - ({slope}) * x)"
            with self.subTest(dimension=dimension, slope=slope):
                result = self.solve(changed(
                    IDLE, mesh={"shape": shape, "cells": 2 * cells},
                    pde={"diffusion": 1e-5, "velocity": [1, slope, 0.2][:dimension]},
                    boundary=[{"dirichlet": f"{height} > 0"}]))
                state, distance = result.arrays["state_mean"], evaluate(height, result.points)
                self.assertGreater(state.min(), -0.05)
                self.assertLess(state.max(), 1.05)
                is_far = np.abs(distance) > 0.4
                self.assert_close(state[is_far], 1.0 * (distance[is_far] > 0), 0.05)


class Radiation(ProgramTest):
    def test_it_may_be_all_that_holds_the_temperature(self):
        # All that enters a slab at the left is radiated at the right, which is to be at 900 K.
        heaters = {"field": {"control": {"kind": "boundary", "on": "left", "lower": 0}},
                   "actuator": {"actuator": [{"name": "lamp", "at": [0], "lower": 0}]}}
        for ambient in (300, 3, 0):
            for name, heater in heaters.items():
                with self.subTest(ambient=ambient, heater=name):
                    result = self.solve({
                        "mesh": {"shape": "interval", "cells": 100, "scale": 0.1},
                        "pde": {"diffusion": 20},
                        "boundary": [{"on": "right",
                                      "nonlinear": f"{SIGMA} * (state^4 - {ambient}^4)"}],
                        "sensor": [{"name": "face", "at": [0.1], "target": 900}],
                        "objective": {"l2": 1e-12},
                        **heater})
                    flux = SIGMA * (900 ** 4 - ambient ** 4)
                    self.assert_close(result.control.max(), flux, 1e-5)
                    self.assert_close(result.arrays["state_mean"],
                                      900 + flux / 20 * (0.1 - result.points[:, 0]), 1e-5)
                    self.assertEqual(result.summary["minimum"], "local")
                    self.assertIn("local", result.printed)
