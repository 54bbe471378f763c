"""Parameters, units and functions in case files."""

import math
import unittest

from harness import CommandTest

# The flow rate through the inlet shows a formula's value exactly.
METER = """\
[mesh]
box = 2 2 2
[fluid]
density = 1e-30
viscosity = 1
[boundary right]
pressure = 0
[time]
step = 1
end = 1
"""


class Meter(CommandTest):
    def value(self, formula, *settings, case=METER):
        return -self.solve(case, "boundary left.flow_rate=" + formula, *settings)["flux"]["left"]

    def assert_formula_refused(self, formula, *phrases, case=METER):
        self.assert_refused(case, ["boundary left.flow_rate=" + formula], *phrases)


class Formulas(Meter):
    def test_values(self):
        for formula, expected in [
            ("500um", 5e-4), ("2.5e-1mm", 2.5e-4), ("3µm + 2nm", 3.002e-6), ("50kHz*2us", 0.1),
            ("169GPa/1MPa", 169e3), ("1mPas", 1e-3), ("1atm - 1bar", 1325), ("6uL/min", 1e-10),
            ("sin(30deg)", 0.5), ("1/2ms", 500), ("(2mm)^2", 4e-6), ("1khz", 1e3),
            ("2min + 1h", 3720), ("10N/m", 10), ("998kg/m^3", 998), ("6mL/h/2", 1e-6 / 1200),
            ("1mm/min(2, 4)", 5e-4), ("1g/cm^3", 1000), ("1mPa*s", 1e-3), ("0.89cP", 8.9e-4),
            ("1psi", 0.45359237 * 9.80665 / 0.0254**2), ("2.2g/cm3", 2200), ("1g/mL", 1000),
            ("9.81m/s^2", 9.81), ("3cm^3/min", 5e-8), ("2N*s/mm^2*t", 2e6), ("5kg*cm^-3", 5e6),
            ("2mPa·s", 2e-3), ("2mm²", 2e-6), ("3*1mm^2", 3e-6), ("1/2mm/ms", 0.5), ("2mm*min(t, 3)", 2e-3),
            ("5%", 0.05), ("200*(1 - 2.5%)", 195), ("3%/ms", 30),
            ("mod(7.5, 2)", 1.5), ("mod(-0.5*t, 2)", 1.5), ("if(t >= 0, 2, 1/0)", 2),
            ("if(t < 0, 1, if(t < 2, 3, 4))*2", 6), ("0.5 && 1", 1), ("(0.5*t && 0) + 3", 3),
            ("0 || 0.25*t", 1), ("1 || 0 && 0", 1), ("t > 0 && t < 2 ? 5 : 6", 5),
            ("asinh(-1e9*t)", -math.log(2e9)),
        ]:
            with self.subTest(formula):
                self.assert_close(self.value(formula), expected, 1e-12)

    def test_mistakes(self):
        for formula, *phrases in [
            ("50k", "unknown unit 'k'"), ("2pi", "'*'"), ("5 um", "with no space"), ("2mm^2", "(2mm)^2"),
            ("1mpa", "mPa from MPa"), ("hypot(1,2)", "unknown function 'hypot'."), ("if(1, 2)", "too few"),
            ("sin(1, 2)", "too many"), ("cosine(t)", "did you mean 'cos'"), ("pressure", "'pressure'."),
            ("7%2", "mod(a, b)"), ("7% t", "mod(a, b)"), ("t%2", "'%2'"), ("1g/cm^2.5", "power after a unit"),
            ("1kg/(m*s)", "2kg/m/s"), ("1g/inch", "unknown name 'inch'"), ("2mm.5", "cannot read"),
        ]:
            with self.subTest(formula):
                self.assert_formula_refused(formula, *phrases)

    def test_parameters(self):
        case = METER + "[parameters]\nSide = 500um\narea = side^2 ; comment\nramp = 1 + t\nn = 2\n"
        self.assert_close(self.value("area*ramp", "mesh.box=n n n", case=case), 5e-7, 1e-12)
        self.assert_close(self.value("-ramp^2*area", "parameters.side=1mm", case=case), -4e-6, 1e-12)
        self.assert_close(self.value("new", "parameters.new=3*n", case=case), 6, 1e-12)
        for setting, *phrases in [("parameters.sdie=1", "did you mean 'Side'"), ("parameters.t=1", "already"),
                                  ("parameters.side=area", "[parameters] side", "unknown name"),
                                  ("fluid.density=ramp", "constant"), ("parameters.2a=1", "no digit")]:
            self.assert_refused(case, [setting], *phrases)
        self.assert_formula_refused("2L", "both a unit and a name", case=case + "L = 3\n")

    def test_a_parameter_ends_a_unit(self):
        case = METER + "[parameters]\ns = 3\nL = 4\ng = 10\ncm = 2\n"
        for formula, expected in [("1mPa*s", 3e-3), ("2mm/L", 5e-4), ("2kg/m^3*g", 20), ("1kg/cm^3", 1 / 8),
                                  ("6mm/min/s", 1e-4 / 3)]:
            with self.subTest(formula):
                self.assert_close(self.value(formula, case=case), expected, 1e-12)
        self.assert_formula_refused("1mm/s", "both a unit and a name", case=case)


if __name__ == "__main__":
    unittest.main()
