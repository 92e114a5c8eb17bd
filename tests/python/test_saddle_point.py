import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import spsolve

import tutti
from collective import CollectiveTest
from direct import whole_matrix

SIDE, WEIGHTS = 15, np.array([0.2, 0.5, 0.3])
NODES = SIDE**2


class SaddlePoint(CollectiveTest):
    def setUp(self):
        super().setUp()
        second = sparse.diags([-1, 2, -1], [-1, 0, 1], (SIDE, SIDE))
        upwind = sparse.diags([-1, 1], [-1, 0], (SIDE, SIDE))
        self.a = [sparse.kronsum(k * second + wind * upwind, second).tocsr()
                  for k, wind in [(1, 0), (2, 0.5), (0.5, 1)]]
        self.mass = sparse.identity(NODES, format="csr") / (SIDE + 1) ** 2
        self.whole = whole_matrix(self.a, 3 * [self.mass], [-w * self.mass for w in WEIGHTS],
                                  3 * [-self.mass], 1e-4 * self.mass)
        self.b = np.random.RandomState(1).normal(size=(7, NODES))
        self.x = spsolve(self.whole, self.b.ravel()).reshape(7, NODES)

    def system(self, rows=slice(None), **changes):
        mass = self.mass[rows]
        blocks = dict(a=[a[rows] for a in self.a], c=mass.tocoo(), d=tutti.Scaled(mass, -WEIGHTS),
                      e=-mass, g=1e-4 * mass)
        return tutti.SaddlePointSystem(**{**blocks, **changes})

    def assert_solves(self, system, rows=slice(None)):
        b, x = self.b[:, rows], self.x[:, rows]
        solution = system.solve(b[:3], b[3], b[4:], tolerance=1e-11)
        for found, wanted in (solution.y, x[:3]), (solution.u, x[3]), (solution.p, x[4:]):
            self.assert_near(found, wanted)
        self.assertEqual(system.solve(b[:3], b[3], b[4:], start=solution).cycles, 0)

    def test_whole_matrices_match_a_direct_solve(self):
        self.assert_solves(self.system())

    def test_each_ranks_own_rows_do(self):
        own = np.arange(NODES)[self.ranks.rank::self.ranks.size][::-1]
        self.assert_solves(self.system(own, nodes=own), own)

    def test_given_prolongations_do(self):
        line = sparse.diags([0.5, 1, 0.5], [-1, 0, 1], (SIDE, SIDE), format="csc")[:, 1::2]
        self.assert_solves(self.system(prolongations=[sparse.kron(line, line)]))

    def test_the_operators_serve_another_method(self):
        system, b = self.system(), self.b.ravel()
        self.assert_near(system.multiply(b), self.whole @ b, 1e-12)
        x = np.zeros_like(b)
        for _ in range(40):
            x += system.cycle(b - self.whole @ x)
        self.assert_near(x, self.x.ravel())

    def test_faults_raise_on_every_rank(self):
        for change, cause in [({"a": self.a[:2]}, "a has 2 matrices"),
                              ({"c": self.mass[1:]}, "c has the shape"),
                              ({"e": np.eye(NODES)}, "e must be a sparse matrix"),
                              ({"g": 1j * self.mass}, "real entries")]:
            with self.subTest(cause), self.assertRaisesRegex(tutti.InputError, cause):
                self.system(**change)
        system = self.system()
        with self.assertRaisesRegex(tutti.InputError, "h has the shape"):
            system.solve(h=np.ones(3))
        with self.assertRaises(tutti.NotConverged) as caught:
            system.solve(g=1, max_cycles=1, tolerance=1e-13)
        self.assertEqual(caught.exception.cycles, 1)
