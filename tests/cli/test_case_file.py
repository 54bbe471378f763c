"""Case files as people save them, and the mistakes that they make in them."""

import codecs
import math
import unittest

from harness import LID, CommandTest, tetrahedron_mesh

CORNER = """\
[mesh]
file = {file}
[fluid]
density = 1
viscosity = 1
[plate {plate}]
density = 1
rigidity = 1
[boundary {inlet}]
pressure = 1
[time]
step = 0.1
end = 0.1
"""


def each_line(change):
    return "".join(change(line) + "\n" for line in LID.splitlines())


class Forms(CommandTest):
    def test_all_give_the_same_result(self):
        expected = self.solve(LID)
        for name, case in {
            "BOM": codecs.BOM_UTF8 + LID.encode(),
            "UTF-16": LID.replace("\n", "\r\n").encode("utf-16"),
            "UTF-16 big-endian": codecs.BOM_UTF16_BE + LID.encode("utf-16-be"),
            "UTF-16 with no mark": LID.encode("utf-16-le"),
            "UTF-32": LID.encode("utf-32"),
            "code page in a comment": ("; 20 °C\n" + LID).encode("cp1252"),
            "CRLF": LID.replace("\n", "\r\n"),
            "CR": LID.replace("\n", "\r"),
            "no last line end": LID.rstrip(),
            "capitals": LID.upper(),
            "indented": each_line(lambda line: " \t " + line + "  "),
            "trailing ;": each_line(lambda line: line + "  ; it's [so] = \"so\""),
            "trailing #": each_line(lambda line: line + " # note"),
            "tight comment": each_line(lambda line: line + ";note"),
            "long comment": each_line(lambda line: line + " ; " + "end = 1 " * 500),
            "long formula": LID.replace("w0 = ", "w0 = " + "0*x + " * 2000),
            "colons": LID.replace(" = ", ": "),
            "quotes": LID.replace("0.5", '"0.5"').replace("top", '"top"'),
            "spaces": LID.replace("[plate top]", "[ plate   top ]").replace("sin(", "sin ("),
            "typography": LID.replace(" ", "\u00a0").replace("-", "\u2212"),
            "commas in a list": LID.replace("3 3 2", "3, 3, 2"),
            "patch by number": LID.replace("top", "6"),
            "a section in two parts": LID.replace("density = 1\nv", "v") + "[fluid]\ndensity = 1",
        }.items():
            with self.subTest(name):
                self.assert_same_run(self.solve(case), expected)

    def test_names_and_paths(self):
        self.write("corner.msh", tetrahedron_mesh())
        expected = self.solve(CORNER.format(file="corner.msh", plate="base", inlet="slope"))
        plate, inlet = "membrane n° 1.5 ; " + "très " * 20 + "fine", "entrée d'eau"
        self.write("mes données/maillage #1.msh", tetrahedron_mesh(plate.encode(), inlet.encode()))
        case = CORNER.format(file='"maillage #1.msh"', plate=plate, inlet=inlet) + "[output]\n"
        self.write("mes données/é.ini", case.encode("utf-16"))
        result = self.ask("run", "mes données/é.ini", "--set", f"plate {plate}.density=1")
        self.assert_same_run(result, expected)
        self.assertEqual(result["flux"], {inlet: expected["flux"]["slope"]})
        self.assertEqual(len(self.history("mes données/out")), 2)

    def test_constants_are_formulas_with_all_of_pi(self):
        self.assertEqual(self.solve(LID, "time.step=pi", "time.end=pi")["time"], math.pi)
        end = "max(0,1) * pow(2,3) * floor(1.5) * -1^2 / -8000 * (2 >= 1 ? 1 : 0) * log(exp(1))"
        self.assert_close(self.solve(LID, "time.end=" + end)["time"], 1e-3, 1e-14)

    def test_set_changes_adds_and_removes(self):
        expected = self.solve(LID.replace("w0 = 1e-2*", "load = ").replace("0.5", "2"))
        result = self.solve(LID, "plate top.rigidity=7", "PLATE Top . Rigidity = 2", "plate top.w0=",
                            "plate top.load=sin(2*pi*x)*sin(pi*y)", "solver.tolerance=1e-8")
        self.assert_same_run(result, expected)


class Mistakes(CommandTest):
    def test_in_the_file(self):
        for case, *phrases in [
            (LID.replace("viscosity", "viscocity"), "case.ini:6", "did you mean 'viscosity'"),
            (LID + "[ouptut]\n", "case.ini:16", "did you mean [output]"),
            (LID + "tolerance = 1e-9\n", "case.ini:16", "belongs in [solver]"),
            (LID + "End = 1\n", "case.ini:16", "twice", "line 15"),
            (LID + "scheme =\n", "case.ini:16", "no value"),
            (LID + "scheme = bdf\n", "case.ini:16", "did you mean 'bdf2'"),
            (LID + "   + 1\n", "case.ini:16", "one line"),
            (LID + "[output\n", "case.ini:16", "']'"),
            (LID + "[plate]\n", "case.ini:16", "name or number"),
            (LID + "[boundary left]\n", "[boundary left]", "no condition"),
            (LID + "[probe a]\n", "[probe a]", "'point'"),
            (LID.replace("[fluid]", "[fluid water]"), "case.ini:4", "takes no name"),
            (LID.replace("top", "lid"), "case.ini:8", "lid", "bottom"),
            (LID.split("[time]")[0], "no [time] section"),
            ("step = 1\n" + LID, "case.ini:1", "before any section"),
            ((LID + "[probe é]\n").encode("cp1252"), "case.ini:16", "UTF-8"),
            (LID.encode() + b"\0more", "binary"),
            (LID.encode("utf-16")[:-1], "UTF-16"),
            ("", "no [mesh] section"),
        ]:
            with self.subTest(phrases):
                self.assert_refused(case, [], *phrases)

    def test_a_decimal_comma_is_never_misread(self):
        for setting in ["fluid.density=0,5", "fluid.density=1,5e-3", "fluid.density=(1,5)",
                        "plate top.load=0,5*x", "plate top.load=sin(0,5*x)",
                        "plate top.load=max(0,5, x)", "plate top.load=min(x,0,5)",
                        "mesh.size=1 1 0,5", "mesh.size=1,5 1", "probe a.point=0,5,0"]:
            with self.subTest(setting):
                self.assert_refused(LID, [setting], "decimal point")

    def test_in_values(self):
        for setting, *phrases in [
            ("fluid.density=-1", "[fluid] density", "positive"),
            ("fluid.density=nan", "[fluid] density"),
            ("fluid.density=1e999", "[fluid] density"),
            ("fluid.density=1/0", "not a finite"),
            ("fluid.density=1 000", "[fluid] density"),
            ("fluid.density=998 kg", "with no space"),
            ("fluid.density=1+x", "constant"),
            ("fluid.viscosity=", "no 'viscosity'"),
            ("mesh.box=4 4", "3 numbers"),
            ("mesh.box=4 4 2.5", "whole number"),
            ("mesh.box=1e5 1e5 1e5", "[mesh]"),
            ("mesh.file=a.msh", "conflicts with 'file'"),
            ("plate top.young=1", "[plate top]", "conflicts with 'young'"),
            ("plate top.rigidity=", "[plate top]", "no 'rigidity'"),
            ("plate top.z0=1", "conflicts with 'w0'"),
            ("plate top.load=sine(x)", "did you mean 'sin'"),
            ("plate top.load=sin(x", "[plate top] load"),
            ("plate top.load=x=1", "'=='"),
            ("plate top.load=x**2", "'^'"),
            ("plate top.load=" + "x+" * 3000, "[plate top] load"),
            ("plate top.load=" + "x+" * 20000 + "x", "at most"),
            ("plate top.load=sqrt(x-0.5)", "[plate top] load", "NaN", "x = "),
            ("plate top.load=log(2.5e-3-t)", "NaN", "t = 0.003"),
            ("plate top.mesh=missing.msh", "[plate top]", "missing.msh"),
            ("boundary top.pressure=1", "[boundary top]"),
            ("probe far.point=0 0 2", "[probe far]", "outside"),
            ("solver.tolerance=2", "[solver]", "tolerance"),
            ("time.step=1e-300", "at most"),
            ("output.every=0", "whole number"),
        ]:
            with self.subTest(setting[:40]):
                self.assert_refused(LID, [setting], *phrases)

    def test_two_conditions_on_a_boundary(self):
        for other in ("velocity_x=1", "traction_z=0", "type=slip"):
            self.assert_refused(LID, ["boundary left.pressure=1", "boundary left." + other],
                                "[boundary left]", "conflicts", "just one")


if __name__ == "__main__":
    unittest.main()
