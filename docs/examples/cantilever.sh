#!/bin/sh
# A cantilever in water: its frequency, Q and response.
set -e
gmsh -3 -v 2 cantilever.geo
fsiplate resonances cantilever.ini --count 1
fsiplate response cantilever.ini
"${PYTHON:-python3}" -m fsiplate plot out/cantilever
echo "For the cantilever as shipped, a boundary integral method gives 6640.0 Hz and Q = 10.70."
