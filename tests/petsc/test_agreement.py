"""The distributed command gives the serial one's results, to 1e-7."""

import unittest

from ranks import DistributedTest, box_mesh
from devices import PIPE
from harness import DUCT, EXAMPLES, LID

# Two clamped plates with a rim in common, and a boundary of each kind.
EVERYTHING = """\
[mesh]
box = 4 4 3
tilt = 0.2
[fluid]
density = 1.2
viscosity = 0.05
force_y = sin(3*x)*t
u0_x = 0.1*y*(1 - y)
[plate top]
density = 1
rigidity = 0.5
tension = 2
edge = clamped
w0 = 1e-2*(sin(pi*x)*sin(pi*y))^2
[plate back]
density = 0.1
rigidity = 0.05
rotary_inertia = 1e-3
edge = clamped
load = 1 + 100*t
wt0 = 0.1*(sin(pi*x)*sin(pi*z/(1 + x*tan(0.2))))^2
[boundary left]
velocity_x = 0.4*y*(1 - y)*z*(1 - z)*cos(100*t)
[boundary right]
pressure = 0.5
[boundary bottom]
type = slip
[boundary front]
traction_y = 0.2*x
[probe middle]
point = 0.5 0.5 0.5
[time]
step = 2e-3
end = 6e-3
"""

# Nothing sets the level of the pressure, and viscosity needs the coarse level.
DRIVEN_CAVITY = """\
[mesh]
box = 4 4 4
[fluid]
density = 1
viscosity = 1
[boundary top]
velocity_x = 16*x*(1 - x)*y*(1 - y)
[time]
step = 0.5
end = 1
"""

DIRECT = "-fsiplate_pc_type lu"


class AgreementTest(DistributedTest):
    def compare(self, case, settings, counts, options="", forces=True):
        serial = self.solve(case, *settings)
        for ranks in counts:
            with self.subTest(ranks=ranks):
                result = self.solve_on(ranks, case, *settings, options=options)
                self.assert_agrees(result, serial, forces)
        return result

    def test_slanted_plate(self):
        """The pressure on this plate cancels to a thousandth, so its net force has fewer digits."""
        case = (EXAMPLES / "slanted.ini").read_text()
        self.compare(case, ["mesh.box=8 8 8", "time.end=5e-3"], (1, 2, 4), forces=False)

    def test_pump(self):
        self.gmsh(EXAMPLES / "pump.geo", name="pump.msh", size=0.9, piezo=0)
        case = (EXAMPLES.parents[1] / "bench/pump.ini").read_text()
        self.compare(case, ["time.step=1e-3", "time.end=4e-3"], (1, 2, 4))

    def test_inlets_and_a_probe_on_a_round_wall(self):
        self.gmsh("pipe.geo")
        for inlet in "velocity_z=1e-3", "flow_rate=1e-9":
            self.compare(PIPE, ["boundary inlet." + inlet, "probe tap.point=0 0.5mm 1.5mm"], [4])

    def test_every_boundary_and_scheme(self):
        for scheme, ranks in (("euler", 4), ("bdf2", 2), ("midpoint", 3)):
            self.compare(EVERYTHING, [f"time.scheme={scheme}"], [ranks])

    def test_a_tilted_plate_from_a_file_with_few_digits(self):
        self.write("box.mesh", box_mesh(4, lambda x, y, z: 10 + z * (1 + x / 7), "%.6g"))
        self.compare(LID.replace("[plate top]", "[plate 1]"),
                     ["mesh.box=", "mesh.file=box.mesh", "mesh.scale=0.987654321",
                      "time.end=1e-3"], [3])

    def test_floating_pressure(self):
        self.compare(DRIVEN_CAVITY, [], [3])
        self.compare(DRIVEN_CAVITY, [], [2], DIRECT)

    def test_viscous_and_inviscid_fluids(self):
        for viscosity in (100, 0):
            self.compare(DUCT, [f"fluid.viscosity={viscosity}", "time.end=2e-3"], [2])

    def test_mumps(self):
        self.assertLessEqual(self.compare(EVERYTHING, [], [3], DIRECT)["iterations"], 2)

    def test_petsc_options_reach_the_solver(self):
        self.write("case.ini", LID)
        done = self.call_on(2, "run", "case.ini", "--set", "time.end=1e-3", options=(
            "-fsiplate_ksp_view -fsiplate_fieldsplit_pressure_sub_0_pc_type gamg"))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("type: gamg", done.stdout)
        self.assertNotIn("type: hypre", done.stdout)


if __name__ == "__main__":
    unittest.main()
