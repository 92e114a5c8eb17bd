"""A mesh, its material and its scenarios, all as arrays: where to heat a ring that is cooled
inside, and whose lower half conducts by an uncertain amount. It writes ring.png."""

import numpy as np

import tutti

RADII, ANGLES = 17, 128

radius, angle = np.meshgrid(np.linspace(0.5, 1, RADII), np.arange(ANGLES) * 2 * np.pi / ANGLES)
points = np.column_stack([(radius * np.cos(angle)).ravel(), (radius * np.sin(angle)).ravel()])
node = np.arange(len(points)).reshape(ANGLES, RADII)
ahead = np.roll(node, -1, axis=0)
cells = np.stack([node[:, :-1], node[:, 1:], ahead[:, 1:], ahead[:, :-1]], axis=2).reshape(-1, 4)
inside = np.column_stack([node[:, 0], ahead[:, 0]])

result = tutti.solve({
    "mesh": {"points": points, "cells": cells, "groups": {"inside": inside}},
    "data": {"lower": points[cells, 1].mean(axis=1) < 0},
    "samples": {"k": np.random.RandomState(0).lognormal(1, 0.4, 400)},
    "pde": {"diffusion": "lower ? k : 1"},
    "boundary": [{"on": "inside", "dirichlet": 0}],
    "control": {"lower": 0},
    "objective": {"target": 1, "where": "x^2 + y^2 > 0.8^2", "l2": 1e-4},
}, log=print)
result.plot(title="Heating a ring").savefig("ring.png")
