"""The paper's Algorithm 1 on its slanted plate: backward Euler, with GMRES on the Schur complement."""

import numpy as np

import fsiplate as fp

mesh = fp.Mesh.box((4, 4, 4), size=(1, 1, 1 - np.pi / 6), tilt=np.pi / 6)
problem = fp.Problem(mesh, density=1, viscosity=1e-3)
problem.add_plate("top", density=1, rigidity=1, rotary_inertia=1e-3,
                  w0=lambda x, y: 1e-2 * np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y))

step = 1e-3
solver = fp.Solver(problem, step, method="schur", preconditioner="gram")
gmres = fp.Gmres(solver.operator, solver.preconditioner, tolerance=1e-10)  # S, and (B̃B̃ᵀ)⁻¹
Mf, M, K = map(problem.matrix, ("fluid_mass", "plate_inertia", "plate_elasticity"))
u, x = problem.block("u"), problem.block("w", "z")
velocities, displacements = solver.start()

for _ in range(100):
    side = np.zeros(solver.size)
    side[u] = Mf @ velocities[u]
    side[x] = M @ velocities[x] - step * (K @ displacements)
    velocities = solver.recover(side, gmres.solve(solver.reduce(side)))
    displacements += step * velocities[x]

space = problem.space("w")
print("norm_u", np.sqrt(velocities[u] @ Mf @ velocities[u]))
print("norm_w", space.norm(space.expand(displacements[:space.unknowns])))
