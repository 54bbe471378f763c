"""Where the rest of the installation is. `make install` rewrites the three relative paths."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
LIBRARIES = (HERE / "../../../lib").resolve()
COMMANDS = (HERE / "../../../build").resolve()
MANUAL = (HERE / "../../../docs").resolve()
