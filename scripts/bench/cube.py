"""The `cube` study of models/examples/bodies.mat in DOLFINx 0.5, for mpirun.

Arguments: the cells along an edge, a preconditioner (icc or gamg), and the
loosest relative residual of a linear solve. It prints the seconds from the
function space to the reaction, less those of compiling the forms; the energy;
and the reaction. Newton's method and its tolerance are those of Lamina.
"""

import sys
import time

import numpy as np
import ufl
from dolfinx import fem, la, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

n, preconditioner, loosest = int(sys.argv[1]), sys.argv[2], float(sys.argv[3])
world = MPI.COMM_WORLD
cube = mesh.create_unit_cube(
    world, n, n, n, mesh.CellType.hexahedron, ghost_mode=mesh.GhostMode.none
)


def clock():
    world.barrier()
    return time.perf_counter()


def gather(vector):
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)


def rigid_motions(space):
    x = space.tabulate_dof_coordinates()
    vectors = [la.create_petsc_vector(space.dofmap.index_map, 3) for _ in range(6)]
    for k, vector in enumerate(vectors):
        axis = np.eye(3)[k % 3]
        motion = np.cross(axis, x - 0.5) if k >= 3 else axis + 0 * x
        vector.array[:] = motion.ravel()[: vector.local_size]
    la.orthonormalize(vectors)
    return PETSc.NullSpace().create(vectors=vectors)


began = clock()
space = fem.VectorFunctionSpace(cube, ("Lagrange", 1))
u, step, push = (fem.Function(space) for _ in range(3))
ends = [
    fem.locate_dofs_geometrical(space, lambda x, at=at: np.isclose(x[0], at))
    for at in (0, 1)
]
push.x.array.reshape(-1, 3)[ends[1]] = [0.3, 0.1, 0]
supports = [fem.dirichletbc(push, np.sort(np.concatenate(ends)))]

paused = clock()
F = ufl.variable(ufl.Identity(3) + ufl.grad(u))
log_j = ufl.ln(ufl.det(F))
density = (ufl.inner(F, F) - 3) / 2 - log_j + log_j**2
dx = ufl.dx(metadata={"quadrature_degree": 2})
# The stress and its derivative in closed form compile to less than UFL's own.
G = ufl.inv(F).T
dv, du = ufl.grad(ufl.TestFunction(space)), ufl.grad(ufl.TrialFunction(space))
tuned = {"cffi_extra_compile_args": ["-Ofast", "-march=native"]}
energy, residual, tangent = (
    fem.form(integrand * dx, jit_params=tuned)
    for integrand in (
        density,
        ufl.inner(F + (2 * log_j - 1) * G, dv),
        ufl.inner(du, dv)
        + 2 * ufl.inner(G, du) * ufl.inner(G, dv)
        + (1 - 2 * log_j) * ufl.inner(du.T * G, G.T * dv),
    )
)
began += clock() - paused

matrix, rhs = petsc.create_matrix(tangent), petsc.create_vector(residual)
options = PETSc.Options()
options["ksp_type"], options["ksp_norm_type"] = "cg", "unpreconditioned"
if preconditioner == "gamg":
    options["pc_type"], options["mg_levels_pc_type"] = "gamg", "jacobi"
    options["pc_gamg_reuse_interpolation"] = True
    matrix.setNearNullSpace(rigid_motions(space))
else:
    options["pc_type"], options["sub_pc_type"] = "bjacobi", "icc"
solver = PETSc.KSP().create(world)
solver.setFromOptions()

before = None
for count in range(20):
    with rhs.localForm() as local:
        local.set(0)
    petsc.assemble_vector(rhs, residual)
    if count == 0:
        petsc.apply_lifting(rhs, [tangent], [supports], [u.vector], -1.0)
    gather(rhs)
    forces, size = rhs.array.reshape(-1, 3).copy(), rhs.norm()
    petsc.set_bc(rhs, supports, scale=0.0)
    norm = rhs.norm()
    if count > 0 and norm <= 1e-8 * size:
        break
    matrix.zeroEntries()
    petsc.assemble_matrix(matrix, tangent, supports)
    matrix.assemble()
    solver.setOperators(matrix)
    useful = min(loosest, 0.3 * (norm / before) ** 2) if before else loosest
    solver.setTolerances(rtol=max(useful, 0.3e-8 * size / norm))
    solver.solve(rhs, step.vector)
    u.vector.axpy(-1, step.vector)
    petsc.set_bc(u.vector, supports)
    u.x.scatter_forward()
    before = norm
else:
    sys.exit("Newton's method did not converge")

stored = world.allreduce(fem.assemble_scalar(energy))
pull = world.allreduce(forces[ends[1][ends[1] < len(forces)], 0].sum())
seconds = clock() - began
if world.rank == 0:
    print(seconds, stored, pull)
