#!/bin/sh
# A piezo-driven pump chamber: its static stroke at full voltage, and two strokes in time.
set -e
gmsh -3 -v 2 pump.geo
fsiplate steady pump.ini --set time.end=0.5/frequency
echo "For the pump as shipped, plate theory gives -1.5246e-06 m at the centre."
fsiplate run pump.ini
"${PYTHON:-python3}" -m fsiplate plot out/pump
