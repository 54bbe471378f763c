"""A host that adds a patch to its refined mesh. It saves a checkpoint or restores one, and takes a step."""

import json
import sys

import numpy as np

import fsiplate

mesh = fsiplate.Mesh.read("half.msh", scale=1e-3).refine().refine()
mesh.add_patch("port", lambda x, y: (y < 1e-9) & (x > -1e-9))
problem = fsiplate.Problem(mesh, density=998, viscosity=1e-3)
problem.add_plate("top", young=2e6, poisson=0.45, thickness=1e-4, material_density=1000, edge="clamped",
                  load=lambda t: 20 * np.sin(6000 * t))
problem.add_boundary("port", pressure=0)
stepper = fsiplate.Stepper(problem, 2e-5, "midpoint")
if sys.argv[1] == "save":
    stepper.advance(9)
    stepper.save("state.chk")
else:
    stepper.restore("state.chk")
stepper.advance()
names = "steps energy initial_energy work viscous_loss scheme_loss norm_u norm_p norm_w".split()
print(json.dumps({name: stepper.quantity(name) for name in names}))
