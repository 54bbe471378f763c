"""The command line, and `info`."""

import math
import os
import pty
import subprocess
import unittest

from harness import COMMAND, LID, CommandTest, tetrahedron_mesh


class Arguments(CommandTest):
    def test_help_and_version(self):
        for words in (["--help"], ["run", "--help"], ["info", "-h"], ["modes", "x.ini", "--help"]):
            done = self.call(*words)
            self.assertEqual((done.returncode, done.stderr), (0, ""))
            self.assertIn("--restart FILE", done.stdout)
        self.assertRegex(self.call("--version").stdout, r"^fsiplate \d+\.\d+\.\d+\n$")

    def test_the_case_in_the_help_runs(self):
        case = self.call("--help").stdout.split("A small case:")[1].split("The exit")[0]
        self.assertEqual(self.solve(case, "mesh.box=2 2 2", "time.end=1e-3")["steps"], 1)

    def test_mistakes(self):
        self.write("case.ini", LID)
        self.write("corner.msh", tetrahedron_mesh())
        for line, phrase in [
            ("", "no command"),
            ("rnu case.ini", "did you mean 'run'"),
            ("run", "needs a case file"),
            ("run case.ini other.ini", "one file"),
            ("run case.ini --jsno", "did you mean '--json'"),
            ("run case.ini --threads", "needs a value"),
            ("run case.ini --threads 0", "from 1 to"),
            ("run case.ini --threads two", "'two'"),
            ("run case.ini --count 3", "'modes' and 'resonances' only"),
            ("run case.ini --set end=1", "SECTION.KEY=VALUE"),
            ("modes case.ini --count -1", "from 1 to"),
            ("modes case.ini --restart state.chk", "'run' only"),
            ("run missing.ini", "missing.ini"),
            ("run .", "cannot read"),
            ("run corner.msh", "is a mesh"),
            ("info missing.msh", "missing.msh"),
            ("info case.ini", "case.ini"),
        ]:
            with self.subTest(line):
                self.assert_fails(self.call(*line.split()), 2, phrase)

    def test_options_may_come_first(self):
        self.write("case.ini", LID)
        self.assertEqual(self.ask("--threads=1", "run", "case.ini")["threads"], 1)

    def test_progress_shows_on_a_terminal_only(self):
        self.solve(LID)
        self.assertEqual(self.warnings, "")
        reader, terminal = pty.openpty()
        subprocess.run([COMMAND, "run", "case.ini"], cwd=self.folder, stderr=terminal,
                       stdout=subprocess.DEVNULL, check=True)
        self.assertIn(b"step 1 of 4", os.read(reader, 4096))
        os.close(reader)
        os.close(terminal)


class Info(CommandTest):
    def test_json(self):
        info = self.ask("info", self.write("corner.msh", tetrahedron_mesh()))
        self.assertEqual((info["vertices"], info["tets"], info["boundary_faces"]), (6, 6, 6))
        self.assert_close(info["volume"], 1 / 6, 1e-14)
        self.assertEqual([(p["tag"], p["name"], p["faces"], p["planar"]) for p in info["patches"]],
                         [(1, "base", 3, True), (2, "slope", 1, True), (3, "", 2, False)])
        self.assert_close(info["patches"][1]["area"], math.sqrt(3) / 2, 1e-14)

    def test_summary(self):
        text = self.call("info", self.write("corner.msh", tetrahedron_mesh())).stdout
        self.assertRegex(text, r"yes +slope")
        self.assertIn("no: not planar", text)

    def test_names_stay_text(self):
        mesh = tetrahedron_mesh(b"a\\b <\xc3\xa9>", b"caf\xe9")
        names = [p["name"] for p in self.ask("info", self.write("corner.msh", mesh))["patches"]]
        self.assertEqual(names[0], "a\\b <é>")
        self.assertRegex(names[1], "^caf.$")


if __name__ == "__main__":
    unittest.main()
