#!/bin/sh
# A membrane between two chambers, from Python.
set -e
gmsh -3 -v 2 membrane.geo
"${PYTHON:-python3}" membrane.py
"${PYTHON:-python3}" -m fsiplate plot out/membrane
