"""Python on a case file, beside the command on the same."""

import gc
import unittest

from package import RIGIDITY, PackageTest, fp
from harness import CommandTest, sets

CASE = """\
[parameters]
p = 1Pa
[mesh]
box = 4 4 2
size = 1mm 1mm 0.3mm
[fluid]
density = 998
viscosity = 1mPas
[plate top]
young = 169GPa
poisson = 0.28
thickness = 5um
material_density = 2330
[boundary bottom]
pressure = p
[probe centre]
point = 0.5mm 0.5mm 0.3mm
[solver]
tolerance = 1e-10
[time]
scheme = Midpoint
step = 2us
end = 7us
[response]
from = 1kHz
to = 20kHz
[output]
"""


class Cases(PackageTest, CommandTest):
    def setUp(self):
        super().setUp()
        self.path = self.write("case.ini", CASE)
        self.context = fp.Context(threads=1)

    def beside_command(self, command, settings):
        self.ask(command, self.path, "--threads", 1, *sets(*(f"{k}={v}" for k, v in settings.items())))
        return fp.Case(self.path, settings, analysis=command, context=self.context)

    def assert_same_file(self, name, rows):
        ours = (self.folder / "python" / name).read_text()
        self.assertGreaterEqual(ours.count("\n"), rows)
        self.assertEqual(ours, (self.folder / "out" / name).read_text())

    def test_the_problem_is_an_ordinary_one_that_outlasts_its_case(self):
        problem = fp.Case(self.path, {"parameters.p": 50, "mesh.box": (8, 8, 1)}).problem
        gc.collect()
        problem.add_boundary("left", pressure=50)
        # Navier's series for a hinged square
        self.assert_close(fp.steady(problem).quantity("max_w"), 0.00406235 * 50 * 1e-12 / RIGIDITY, 0.002)

    def test_a_run_writes_the_commands_history(self):
        case = self.beside_command("run", {"boundary bottom.pressure": "p*sin(1e5*t)", "mesh.layers": "5um"})
        stepper = case.stepper()
        output = fp.Output(stepper, self.folder / "python", case.probes)
        output.write(fields=False)
        for _ in stepper.until(case.value("time.end")):
            output.write(fields=False)
        self.assert_same_file("history.csv", 6)

    def test_a_response_writes_the_commands_table(self):
        case = self.beside_command("response", {"mesh.box": "3 3 1", "fluid.viscosity": "20mPas",
                                                "solver.tolerance": ""})
        response = fp.Response(case.problem, case.value("response.from"), case.value("response.to"),
                               layers=None)
        response.write_table(self.folder / "python", case.probes)
        self.assert_same_file("response.csv", 201)

    def test_values_are_in_si_and_have_their_defaults(self):
        case = fp.Case("folder/case.ini", {"parameters.p": "2kPa", "time.end": None}, text=CASE)
        keys = {"parameters.p": 2000, "boundary bottom.pressure": 2000, "plate top.thickness": 5e-6,
                "plate top.edge": "hinged", "time.scheme": "midpoint", "time.end": None,
                "output.directory": "folder/out"}
        self.assertEqual({key: case.value(key) for key in keys}, keys)
        self.assertEqual(list(case.probes["centre"]), [0.5e-3, 0.5e-3, 0.3e-3])

    def test_mistakes_are_named(self):
        in_time = fp.Case(self.path, {"plate top.load": "cos(t)"})
        for kind, phrase, mistake in [
            (fp.FileError, "cannot open the case", lambda: fp.Case(self.folder / "missing.ini")),
            (fp.InputError, "no formula uses", lambda: fp.Case(self.path, {"parameters.q": 1})),
            (fp.InputError, "no key 'ends'", lambda: in_time.value("time.ends")),
            (ValueError, "no section", lambda: in_time.value("plate lid.young")),
            (ValueError, "no 'step'", lambda: fp.Case(self.path, {"time.step": None}).stepper()),
            (ValueError, "load depends on t", lambda: fp.Response(in_time.problem, 1e3, 2e3)),
        ]:
            with self.subTest(phrase), self.assertRaisesRegex(kind, phrase):
                mistake()


if __name__ == "__main__":
    unittest.main()
