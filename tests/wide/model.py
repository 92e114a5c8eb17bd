"""The discrete problem from its definition, in dense matrices. Tutti supplies only the mesh."""

from types import SimpleNamespace

import numpy as np

from elements import Elements, evaluate


def tail(values, weights, level):
    """The weights of the mean over the highest share 1 - level."""
    order = np.argsort(-values)
    shares = np.zeros(len(values))
    reached = np.minimum(np.cumsum(weights[order]), max(1 - level, 1e-100))
    shares[order] = np.diff(reached, prepend=0)
    return shares / shares.sum()


def risk(objective, costs, weights, smoothing):
    """The risk of the costs, and its derivative by each."""
    kind, mean = objective.get("risk", "mean"), weights @ costs
    aversion = objective.get("aversion")
    if kind == "mean":
        return mean, weights
    if kind == "mean-variance":
        return (mean + aversion * weights @ (costs - mean) ** 2,
                weights * (1 + 2 * aversion * (costs - mean)))
    if kind == "entropic":
        growth = weights * np.exp(aversion * (costs - costs.max()))
        return costs.max() + np.log(growth.sum()) / aversion, growth / growth.sum()
    share, mix = 1 - objective["level"], objective.get("mix", 1)
    low, high = costs.min() - smoothing, costs.max() + smoothing
    for _ in range(11):
        thresholds = np.linspace(low, high, 33)
        s = np.clip((costs - thresholds[:, None]) / smoothing + 0.5, 0, 1)
        slopes = s * s * (3 - 2 * s)
        k = np.argmax(slopes @ weights <= share)
        low, high = thresholds[max(k - 1, 0)], thresholds[k]
    ramp = np.where(s[k] < 1, smoothing * s[k] ** 3 * (1 - s[k] / 2), costs - high)
    return ((1 - mix) * mean + mix * (high + weights @ ramp / share),
            weights * (1 - mix + mix * slopes[k] / share))


def counted(miss, side):
    return {"both": miss, "above": np.maximum(miss, 0), "below": np.minimum(miss, 0)}[side]


class Model:
    """`groups` has the coordinates of each group of points."""

    def __init__(self, problem, result, scenarios, groups=None):
        self.problem = problem
        self.objective = problem.get("objective", {})
        self.smoothing = self.objective.get("smoothing", result.summary.get("smoothing"))
        self.groups = groups or {}
        self.mesh = Elements(result.points, result.cells, problem["mesh"].get("axisymmetric"))
        self.variables = {name: values[:, None] for name, values in scenarios.items()}
        self.weights = scenarios["weight"] / scenarios["weight"].sum()
        self.nonlinear = []
        self._pose_cells(problem["pde"])
        self._pose_boundaries(problem.get("boundary", []))
        self._pose_control()
        self._pose_cost()
        # Newton's method finds the one solution from any start that is near enough.
        self.states = np.where(self.fixed, self.dirichlet, result.arrays["state_mean"])

    def values(self, expression, points=None, **names):
        points = self.mesh.points if points is None else points
        values = evaluate(expression, points, **self.variables, **names)
        return values + np.zeros((len(self.weights), 1))

    def _points_of(self, table):
        return [table["at"]] if "at" in table else self.groups.get(str(table.get("on")))

    def _spread(self, table, expression):
        """The load of a density over a place, or of a rate at each of its points."""
        points = self._points_of(table)
        if points is None:
            return self.values(expression) @ self.mesh.mass(self.mesh.place(table))
        return self.values(expression, np.array(points)) @ [self.mesh.basis_at(p) for p in points]

    def _pose_cells(self, pde):
        mesh, axes = self.mesh, self.mesh.dimension
        centroids = mesh.centroids(mesh.cells)

        def pieces(key):
            left = np.ones(len(mesh.cells), bool)
            for table in reversed([pde, *pde.get("region", [])]):
                if key in table:
                    picked = left & mesh.picks(table, mesh.cells)
                    left &= ~picked
                    yield table[key], picked

        def at_centroids(expression):
            if isinstance(expression, list):
                return np.stack([at_centroids(entry) for entry in expression], axis=2)
            return self.values(expression, centroids)

        tensors = np.zeros((len(self.weights), len(centroids), axes, axes))
        velocities = np.zeros(tensors.shape[:3])
        for expression, picked in pieces("diffusion"):
            values = at_centroids(expression)[:, picked]
            if values.ndim < 4:
                values = np.atleast_3d(values)[..., None] * np.eye(axes)
            tensors[:, picked] = values
        for expression, picked in pieces("velocity"):
            velocities[:, picked] = at_centroids(expression)[:, picked]
        self.matrix = mesh.transport(tensors, velocities)
        self.load = self.values(0)
        for expression, picked in pieces("reaction"):
            self.matrix += mesh.mass(mesh.cells, at_centroids(expression) * picked)
        for expression, picked in pieces("source"):
            self.load += self.values(expression) @ mesh.mass(mesh.cells, picked)
        for expression, picked in pieces("nonlinear"):
            self.nonlinear.append((expression, mesh.mass(mesh.cells, picked).sum(axis=1)))
        for table in pde.get("point", []):
            self.load += self._spread(table, table["rate"])

    def _pose_boundaries(self, tables):
        mesh = self.mesh
        owners = np.full(len(mesh.facets), -1)
        for k, table in enumerate(tables):
            owners[mesh.picks(table, mesh.facets)] = k
        self.fixed = np.zeros(len(mesh.points), bool)
        self.dirichlet = self.values(0)
        for k, table in enumerate(tables):
            facets = mesh.facets[owners == k]
            if "dirichlet" in table:
                self.fixed[facets] = True
                self.dirichlet[:, facets] = self.values(table["dirichlet"])[:, facets]
                continue
            robin = self.values(table.get("robin", 0), mesh.centroids(facets))
            self.matrix += mesh.mass(facets, robin)
            self.load += self.values(table.get("neumann", 0)) @ mesh.mass(facets)
            if "nonlinear" in table:
                self.nonlinear.append((table["nonlinear"], mesh.mass(facets).sum(axis=1)))

    def _pose_control(self):
        actuators = self.problem.get("actuator")
        if actuators:
            self.columns = np.stack([self._spread(a, a.get("profile", 1)) for a in actuators], 2)
            self.unknowns = np.arange(len(actuators))
            self.metric = np.eye(len(actuators))
            self.lower, self.upper, self.prices = np.array(
                [[a.get("lower", -np.inf), a.get("upper", np.inf), a.get("price", 0)]
                 for a in actuators]).T
            return
        control = self.problem.get("control", {})
        place = self.mesh.place(control)
        mass = self.mesh.mass(place)
        if control.get("mass") != "consistent":
            mass = np.diag(mass.sum(axis=1))
        self.unknowns = np.flatnonzero(mass.sum(axis=1))
        self.columns = np.tile(mass[:, self.unknowns], (len(self.weights), 1, 1))
        self.metric = mass[np.ix_(self.unknowns, self.unknowns)]
        points = self.mesh.points[self.unknowns]
        self.lower = evaluate(control.get("lower", "-inf"), points, inf=np.inf)
        self.upper = evaluate(control.get("upper", "inf"), points, inf=np.inf)
        self.prices = np.zeros(len(points))

    def _pose_cost(self):
        self.sensors = self.problem.get("sensor", [])
        self.limits = self.problem.get("limit", [])
        self.gauges, self.targets = {}, {}
        for table in self.sensors + self.limits:
            masses = self._spread(table, 1)[0]
            self.gauges[table["name"]] = masses / masses.sum()
            total = self._spread(table, table.get("target", 0)).sum(axis=1)
            self.targets[table["name"]] = total / masses.sum()
        place = self.mesh.place(self.objective)
        weight = self.objective.get("weight", 1) if "target" in self.objective else 0
        self.observed = self.mesh.mass(place, evaluate(weight, self.mesh.centroids(place)))
        if self.objective.get("side", "both") != "both":
            self.observed = np.diag(self.observed.sum(axis=1))
        self.target = self.values(self.objective.get("target", 0))

    def _solve(self, control):
        """Sets the states, and returns their derivatives by the control."""
        free, y = ~self.fixed, self.states
        for _ in range(200):
            residual = self.load + self.columns @ control - np.einsum("sij,sj->si", self.matrix, y)
            tangent = self.matrix.copy()
            for expression, masses in self.nonlinear:
                nodes = np.flatnonzero(masses)
                h = 1e-6 * np.abs(y).max() + 1e-30
                below, value, above = (
                    masses[nodes] * self.values(expression, self.mesh.points[nodes],
                                                state=y[:, nodes] + shift) for shift in (-h, 0, h))
                residual[:, nodes] -= value
                tangent[:, nodes, nodes] += (above - below) / (2 * h)
            sides = np.concatenate([residual[:, :, None], self.columns], axis=2)
            steps = np.zeros(sides.shape)
            steps[:, free] = np.linalg.solve(tangent[:, free][:, :, free], sides[:, free])
            y += steps[:, :, 0]
            if not self.nonlinear or np.abs(steps[:, :, 0]).max() <= 1e-7 * np.abs(y).max():
                return steps[:, :, 1:]
        raise ArithmeticError("the model's states did not converge")

    def respond(self, control):
        """`gradient` is that of the risk alone, and `slopes` are those of the readings."""
        derivatives = self._solve(control)
        readings = {name: self.states @ gauge for name, gauge in self.gauges.items()}
        miss = counted(self.states - self.target, self.objective.get("side", "both"))
        pull = miss @ self.observed
        costs = (pull * miss).sum(axis=1) / 2
        for sensor in self.sensors:
            name, weight = sensor["name"], sensor.get("weight", 1)
            miss = counted(readings[name] - self.targets[name], sensor.get("side", "both"))
            costs += weight * miss ** 2 / 2
            pull += weight * np.outer(miss, self.gauges[name])
        value, shares = risk(self.objective, costs, self.weights, self.smoothing)
        effort = (self.objective.get("l2", 0) / 2 * control @ self.metric @ control
                  + self.objective.get("l1", 0) * self.metric.sum(axis=1) @ np.abs(control)
                  + self.prices @ control)
        return SimpleNamespace(
            objective=value + effort, effort=effort, costs=costs, shares=shares, readings=readings,
            gradient=np.einsum("s,si,sik->k", shares, pull, derivatives),
            slopes={name: gauge @ derivatives for name, gauge in self.gauges.items()})

    def excesses(self, response):
        """For each bound of a limit, how far it is exceeded, and the gradient of that."""
        for limit in self.limits:
            for key, sign in (("lower", -1), ("upper", 1)):
                if key in limit:
                    values = sign * response.readings[limit["name"]]
                    shares = tail(values, self.weights, limit.get("level", 0))
                    yield (shares @ values - sign * limit[key],
                           sign * shares @ response.slopes[limit["name"]])

    def prox(self, response):
        """The field that the optimality condition asks for, given the adjoint of a response."""
        adjoint = -np.linalg.solve(self.metric, response.gradient)
        shrunk = np.sign(adjoint) * np.maximum(np.abs(adjoint) - self.objective.get("l1", 0), 0)
        return np.clip(shrunk / self.objective["l2"], self.lower, self.upper)

    def least_objective_near(self, control, accuracy):
        """Over two or more actuators, by the ellipsoid method. If convex, that is over all."""
        u, n = control.copy(), len(control)
        axes = np.eye(n) * 0.1 * (np.abs(control).max() or 1)
        least = np.inf
        for _ in range(4000):
            cut = (u > self.upper) * 1.0 - (u < self.lower)
            if not cut.any():
                response = self.respond(u)
                excess, cut = max(self.excesses(response), key=lambda e: e[0], default=(0, None))
                if excess <= 0:
                    least = min(least, response.objective)
                    cut = (response.gradient + self.prices + self.objective.get("l2", 0) * u
                           + self.objective.get("l1", 0) * np.sign(u))
                    if np.linalg.norm(cut @ axes) <= accuracy * abs(least):
                        return least
            normal = cut @ axes / np.linalg.norm(cut @ axes)
            u = u - axes @ normal / (n + 1)
            squeeze = (np.sqrt((n - 1) / (n + 1)) - 1) * np.outer(axes @ normal, normal)
            axes = n / np.sqrt(n * n - 1) * (axes + squeeze)
        raise ArithmeticError("the model's ellipsoid did not close in")
