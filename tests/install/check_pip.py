"""Installs the Python package with Debian's pip, offline, into an environment with Debian's packages."""

import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from tools import ROOT, run, temporary_folder


class Pip(unittest.TestCase):
    def install(self, source):
        place = temporary_folder(self.addCleanup)
        python = place / "bin/python"
        run(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", place)
        run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir", source)
        self.assertIn("norm_w 0.004207", run(python, ROOT / "docs/examples/schur.py"))
        self.assertIn(f"The manual is in {place}", run(place / "bin/fsiplate", "--help"))
        loaded = run(python, "-c", "import fsiplate; print(open('/proc/self/maps').read())")
        self.assertRegex(loaded, f"{place}/.*libfsiplate")
        self.assertIn("response.png", run(python, "-m", "fsiplate", "example", "sensor", cwd=place))

    def test_from_the_checkout(self):
        self.install(ROOT / "src/python")

    @unittest.skipUnless((ROOT / ".git").exists(), "this is not a git checkout")
    def test_from_a_git_url(self):
        self.install(f"git+{ROOT.as_uri()}#subdirectory=src/python")


if __name__ == "__main__":
    unittest.main()
