#!/bin/sh
# A pressure sensor over a sealed gas gap: its sensitivity and its bandwidth.
set -e
gmsh -3 -v 2 sensor.geo
fsiplate steady sensor.ini
echo "For the sensor as shipped, theory gives -8.673e-08 m at the centre, and 585.8 Pa in the gap."
fsiplate response sensor.ini --set parameters.signal=500Pa
"${PYTHON:-python3}" -m fsiplate plot out/sensor
