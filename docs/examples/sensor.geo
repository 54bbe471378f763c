// The gas gap under a round diaphragm, in micrometres.
// Any constant can be changed, as in:  gmsh -3 -setnumber gap 2 sensor.geo
SetFactory("OpenCASCADE");
DefineConstant[ radius = 400, gap = 5 ];
DefineConstant[ h = radius / 14, layers = 2 ];  // the width of a cell, and the cells across the gap

// A thin gap is best swept, which gives flat cells on top of each other.
Disk(1) = {0, 0, 0, radius};
swept() = Extrude{0, 0, gap}{ Surface{1}; Layers{layers}; Recombine; };
Physical Volume("air") = swept(1);
Physical Surface("diaphragm") = swept(0);
Mesh.MeshSizeMax = h;
