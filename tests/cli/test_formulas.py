"""Parameters, units, functions and tables in case files."""

import codecs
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
TABLE = METER + "[table drive]\nfile = drive.csv\n"
ROWS = "0,1.5\n0.5,2.5\n2,-0.5\n"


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
            ("1mm/min(2, 4)", 5e-4),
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


class Tables(Meter):
    def test_as_spreadsheets_save_them(self):
        european = ROWS.replace(",", ";").replace(".", ",")
        for name, content in {
            "plain": ROWS,
            "title and heading": "Drive, measured 2024\n\ntime,level\n" + ROWS,
            "BOM and CRLF": codecs.BOM_UTF8 + ROWS.replace("\n", "\r\n").encode(),
            "UTF-16 with tabs": ROWS.replace(",", "\t").encode("utf-16"),
            "code page": ("Zeit;Höhe\n" + european).encode("cp1252"),
            "sep line": "sep=;\n" + european,
            "decimal commas and tabs": european.replace(";", "\t"),
            "decimal commas and blanks": european.replace(";", " "),
            "quoted decimal commas": '"0","1,5"\n"0,5","2,5"\n"2","-0,5"\n',
            "empty rows and columns": ",,,\n,0,1.5,\n,,,\n,0.5,2.5,\n\n,2,-0.5,\n,,,\n",
            "aligned": "# t  f\n  0.0   1.5E+00\n  0.5   +2.5\n  2.0  -.5",
            "blanks after commas": ROWS.replace(",", ", "),
        }.items():
            with self.subTest(name):
                self.write("drive.csv", content)
                self.assert_close(self.value("drive(t) + drive(0.25)", case=TABLE), 1.5 + 2, 1e-12)
                self.assertEqual(self.warnings, "")

    def test_nothing_is_misread(self):
        for content, *phrases in [
            ("0,1,5\n2,3,5\n", "3 columns", "decimal commas"), ("0,1\n0,5,2,5\n", ":2:", "decimal commas"),
            ("0\t1,500\n2\t2,500\n", "thousands"), ("0;1,5\n2;1.500\n", "one decimal mark"),
            ("0;1.000,5\n1;2\n2;3\n", "no whole row"), ("t,f\nn/a,1\n1,2\n2,3\n", "no whole row"),
            ("t,f\n0,\n1,2\n2,3\n", "no whole row"), ("0,1\n1,2 Pa\n", ":2:", "not a number"),
            ("0,1\n1,\n2,3\n", ":2:"), ("0,1\n2,2\n1,3\n", ":3:", "ascend"), ("t,f\n0,1\n", "two rows"),
            ("0,1\n1,nan\n", "not a number"), ("0,1\n#REF!,2\n2,3\n", "not a number"),
            ("0" + ",1" * 2000, "1024 columns"),
        ]:
            with self.subTest(content[:20]):
                self.write("drive.csv", content)
                self.assert_formula_refused("drive(t)", "drive.csv", *phrases, case=TABLE)

    def test_columns_and_their_units(self):
        self.write("drive.csv", "t (ms),other,Flow (uL/min)\n0,7,0\n2000,7,120\n")
        for column in "3", "flow (uL/min)":
            self.assert_close(self.value("drive(t)", "table drive.column=" + column,
                                         "table drive.scale=1ms 1uL/min", case=TABLE), 1e-9, 1e-12)
            self.assertEqual(self.warnings, "")

    def test_a_unit_in_a_heading_is_not_ignored(self):
        for heading, count in [("t (ms),p/kPa", 1), ("Time (min),p", 1), ("time_ms,flow", 1),
                               ("t,P [psi]", 1),
                               ("time,flow\ns,uL/s", 1), ("t (s),p (Pa)", 0), ("h,g", 0)]:
            self.write("drive.csv", heading + "\n" + ROWS)
            self.value("drive(t)", case=TABLE)
            self.assertEqual(self.warnings.count("'scale = 1 1'"), count, heading)

    def test_beyond_the_rows(self):
        self.write("drive.csv", ROWS)
        self.assert_close(self.value("drive(mod(t, 2))", "time.end=5", case=TABLE), 1.5, 1e-12)
        self.assertEqual(self.warnings, "")
        self.assert_close(self.value("drive(t)", "time.end=5", case=TABLE), -0.5, 1e-12)
        self.assertEqual(self.warnings.count("its rows run from 0 to 2"), 1)

    def test_a_profile_in_space(self):
        self.write("drive.csv", "0,0\n1,2\n")
        self.assert_close(self.solve(TABLE, "boundary left.velocity_x=drive(y)")["flux"]["right"], 1, 1e-7)


if __name__ == "__main__":
    unittest.main()
