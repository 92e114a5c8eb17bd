"""DOLFINx assembles quadratic elements, and Tutti solves the system of all samples.

The equation is -div(k grad y) = u on the unit square, with y = 0 on its boundary and a random k.
The control minimises the mean of ½‖y - target‖², plus ν/2 ‖u‖². Run it alone or under mpirun.
"""

from typing import Any

import numpy as np
import scipy.sparse
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

import tutti

NU = 1e-4


def assemble(cells: int, samples: int) -> tuple[list[Any], Any, np.ndarray]:
    """Each sample's stiffness matrix, the mass matrix and the target, on the interior unknowns."""
    square = mesh.create_unit_square(MPI.COMM_SELF, cells, cells)
    # DOLFINx renamed this in its release 0.7.
    space = getattr(fem, "functionspace", fem.FunctionSpace)(square, ("Lagrange", 2))
    places = space.tabulate_dof_coordinates()[:, :2]
    interior = np.flatnonzero((np.abs(places - 0.5) < 0.5 - 1e-12).all(axis=1))

    def matrix(form: Any) -> Any:
        assembled = fem.assemble_matrix(form)
        whole = scipy.sparse.csr_matrix((assembled.data, assembled.indices, assembled.indptr))
        return whole[interior][:, interior]

    y, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    x = ufl.SpatialCoordinate(square)
    xi = fem.Constant(square, np.zeros(2))
    k = ufl.exp(xi[0] * ufl.cos(np.pi * x[0]) + xi[1] * ufl.cos(np.pi * x[1]))
    diffusion = fem.form(k * ufl.inner(ufl.grad(y), ufl.grad(v)) * ufl.dx)

    stiffness = []
    for draw in np.random.RandomState(0).normal(0, 0.5, (samples, 2)):
        xi.value = draw
        stiffness.append(matrix(diffusion))
    target = np.sin(2 * np.pi * places[interior]).prod(axis=1)
    return stiffness, matrix(fem.form(y * v * ufl.dx)), target


def optimise(stiffness: list[Any], mass: Any, target: np.ndarray) -> tutti.SaddlePointSolution:
    """Solves  M yⱼ + Aⱼᵀ pⱼ = M target,  ν M u - Σⱼ M pⱼ / N = 0,  Aⱼ yⱼ - M u = 0."""
    system = tutti.SaddlePointSystem(
        a=stiffness, c=mass, d=-mass / len(stiffness), e=-mass, g=NU * mass)
    return system.solve(g=mass @ target)


def main() -> None:
    stiffness, mass, target = assemble(cells=48, samples=32)
    solution = optimise(stiffness, mass, target)
    misfit = np.mean([error @ mass @ error for error in solution.y - target])
    objective = (misfit + NU * solution.u @ mass @ solution.u) / 2
    if MPI.COMM_WORLD.rank == 0:
        print(f"objective {objective:.8f} after {solution.cycles} cycles")


if __name__ == "__main__":
    main()
