"""A taut membrane between two chambers of water, beside the theory of a membrane in a tube."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh
from scipy.special import j0, j1, jn_zeros

import fsiplate as fp

TENSION, THICKNESS, PARYLENE = 20.0, 2e-6, 1290.0  # N/m, m, kg/m³
WATER, PRESSURE = 998.0, 10.0                      # kg/m³, Pa


def describe(mesh: fp.Mesh, pressure: float | Callable[[float], float]) -> fp.Problem:
    problem = fp.Problem(mesh, density=WATER, viscosity=1e-3)
    problem.add_plate("membrane", young=2.8e9, poisson=0.4, thickness=THICKNESS,
                      material_density=PARYLENE, tension=TENSION, element="kirchhoff")
    problem.add_boundary("below", pressure=pressure)
    problem.add_boundary("above", pressure=0)
    return problem


def frequency_in_theory(radius: float, depth: float) -> float:
    """Ritz's method with the dry modes J₀(kr/a), and the inviscid flows J₀(λr/a) of each chamber."""
    k, λ = jn_zeros(0, 20), np.append(1e-9, jn_zeros(1, 400))
    shares = 2 * k[:, None] * np.sign(j1(k)[:, None] * j0(λ)) / (k[:, None]**2 - λ**2)
    added = 2 * WATER * radius * shares * np.tanh(λ * depth / radius) / λ @ shares.T
    mass = PARYLENE * THICKNESS * np.eye(len(k)) + added
    return np.sqrt(eigh(np.diag(TENSION * (k / radius)**2), mass)[0][0]) / (2 * np.pi)


def main() -> None:
    mesh = fp.Mesh.read("membrane.msh", scale=1e-3)
    radius, _, depth = mesh.points.max(axis=0)
    problem = describe(mesh, PRESSURE)

    w = fp.steady(problem).probe("w", (0, 0, 0))
    print(f"static deflection: {w:.4g} m; in theory {PRESSURE * radius**2 / (4 * TENSION):.4g} m")
    inviscid = fp.Modes(problem, count=1).frequencies[0]
    print(f"inviscid frequency: {inviscid:.4g} Hz; in theory {frequency_in_theory(radius, depth):.4g} Hz")
    damped = fp.Resonances(problem, count=1)
    print(f"with viscosity: {damped.frequencies[0]:.4g} Hz, and Q = {damped.q[0]:.3g}")

    # A pulse of pressure sets it ringing.
    period = 1 / damped.frequencies[0]
    pulsed = describe(mesh, lambda t: PRESSURE * np.sin(np.pi * min(t / period, 1))**2)
    stepper = fp.Stepper(pulsed, step=period / 24, scheme="midpoint", layers="auto")
    output = fp.Output(stepper, "out/membrane", probes={"centre": (0, 0, 0)})
    output.write()
    for count, _ in enumerate(stepper.until(3 * period), 1):
        output.write(fields=count % 12 == 0)


if __name__ == "__main__":
    main()
