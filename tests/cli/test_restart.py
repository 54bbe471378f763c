"""Checkpoints and signals, through the command."""

import json
import resource
import signal
import subprocess
import time
import unittest

from harness import COMMAND, DUCT, CommandTest, sets

CASE = DUCT + """
[output]
every = 2
checkpoint = out/state.chk
"""
RESTART = ("--restart", "out/state.chk")
STRAIGHT = ("output.directory=straight", "output.checkpoint=saved/here/state.chk")


class Restart(CommandTest):
    def assert_same_files(self):
        history, expected = self.history(), self.history("straight")
        self.assertEqual([row["steps"] for row in history], [row["steps"] for row in expected])
        for row, other in zip(history, expected):
            for key in ("time", "energy", "work", "flux_left", "force_z_top", "w_centre"):
                self.assert_close(row[key], other[key], 1e-6, key)
        for name in ("fluid.pvd", "plate_6_top.pvd"):
            self.assertEqual([(t, file.name) for t, file in self.series("out/" + name)],
                             [(t, file.name) for t, file in self.series("straight/" + name)])
        self.assertEqual({file.name for file in self.folder.glob("out/*.vtu")},
                         {file.name for file in self.folder.glob("straight/*.vtu")})

    def test_it_equals_the_straight_run(self):
        for scheme in ("euler", "bdf2", "midpoint"):
            with self.subTest(scheme):
                case = CASE.replace("[time]", "[time]\nscheme = " + scheme)
                expected = self.solve(case, "time.end=9e-3", *STRAIGHT)
                self.solve(case, flags=("--threads", 2))
                result = self.solve(case, "time.end=9e-3", flags=(*RESTART, "--threads", 1))
                self.assert_same_run(result, expected, 1e-7)
                self.assert_same_files()

    def test_results_past_the_checkpoint_are_replaced(self):
        self.solve(CASE, "output.checkpoint=early.chk")
        self.solve(CASE, "time.end=12e-3")
        self.solve(CASE, "time.end=7e-3", flags=("--restart", "early.chk"))
        self.solve(CASE, "time.end=7e-3", *STRAIGHT)
        self.assert_same_files()

    def test_at_the_end_nothing_is_left_to_do(self):
        expected = self.solve(CASE)
        self.assert_same_run(self.solve(CASE, flags=RESTART), expected)
        self.assertEqual(len(self.history()), 5)

    def test_refusals(self):
        self.solve(CASE)
        good = (self.folder / "out/state.chk").read_bytes()
        self.write("cut.chk", good[:-9])
        self.write("flipped.chk", good[:999] + bytes([good[999] ^ 1]) + good[1000:])
        for name in ("cut.chk", "flipped.chk", "missing.chk", "case.ini"):
            self.assert_fails(self.call("run", "case.ini", "--restart", name), 2, name)
        for setting, phrase in (("mesh.box=3 3 3", "another mesh"), ("time.end=1e-3", "raise 'end'"),
                                ("probe new.point=0 0 0", "other columns")):
            self.assert_fails(self.call("run", "case.ini", *RESTART, *sets(setting)), 2, phrase)
        self.assertEqual(len(self.history()), 5)

    def test_a_full_disk_is_a_failed_run(self):
        self.solve(CASE)
        good = (self.folder / "out/state.chk").read_bytes()
        done = self.call("run", "case.ini", *RESTART, *sets("time.end=9e-3"),
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
        self.assert_fails(done, 1, "out/")
        self.assertEqual((self.folder / "out/state.chk").read_bytes(), good)

    def test_missing_rows_are_noticed(self):
        self.solve(CASE)
        self.assertEqual(self.solve(CASE, "time.end=6e-3", flags=RESTART)["warnings"], [])
        history = self.folder / "out/history.csv"
        history.write_text("".join(history.read_text().splitlines(keepends=True)[:4]))
        self.only(self.solve(CASE, "time.end=8e-3", flags=RESTART), "steps 3 to 5 are missing")

    def test_links_and_permissions_stay(self):
        self.solve(CASE)
        (self.folder / "store").mkdir()
        for name in "state.chk", "history.csv", "fluid.pvd":
            (self.folder / "out" / name).rename(self.folder / "store" / name).chmod(0o640)
            (self.folder / "out" / name).symlink_to(f"../store/{name}")
        self.solve(CASE, "time.end=6e-3", flags=RESTART)
        self.assertEqual(len(self.history("store")), 7)
        self.assertEqual(self.solve(CASE, "time.end=6e-3", flags=("--restart", "store/state.chk"))["steps"],
                         6)
        for path in (self.folder / "store").iterdir():
            self.assertTrue((self.folder / "out" / path.name).is_symlink(), path.name)
            self.assertEqual(path.stat().st_mode & 0o777, 0o640, path.name)

    def interrupt(self, number, case):
        history = self.folder / "out/history.csv"
        history.unlink(missing_ok=True)
        words = [COMMAND, "run", self.write("case.ini", case).name, "--json", *sets("time.end=100")]
        with subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True) as process:
            while process.poll() is None and not (history.exists() and
                                                  history.read_text().count("\n") > 3):
                time.sleep(0.005)
            process.send_signal(number)
            output, errors = process.communicate()
        self.assertEqual(process.returncode, 1, errors)
        self.assertIn("--restart 'out/state.chk'", errors)
        return json.loads(output)

    def test_a_signal_finishes_the_step_and_checkpoints(self):
        unasked = CASE.replace("checkpoint = out/state.chk", "")
        for number, case in ((signal.SIGINT, CASE), (signal.SIGTERM, unasked)):
            with self.subTest(number):
                case = case.replace("every = 2", "every = 5")
                stopped = self.interrupt(number, case)
                self.assertTrue(stopped["interrupted"])
                self.assertEqual(self.history()[-1]["steps"], stopped["steps"])
                end = f"time.end={stopped['steps'] + 3}e-3"
                self.assert_same_run(self.solve(case, end, flags=RESTART),
                                     self.solve(case, end, *STRAIGHT), 1e-7)
                self.assert_same_files()


if __name__ == "__main__":
    unittest.main()
