"""Prints the folder for Python packages under a prefix: one that Python searches, if there is any."""

import site
import sys
import sysconfig
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [folder for folder in [*site.getsitepackages(), site.getusersitepackages()]
            if Path(folder).is_relative_to(prefix / "lib")]
print(searched[0] if searched else sysconfig.get_path("purelib", "posix_prefix", {"base": str(prefix)}))
