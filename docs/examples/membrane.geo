// Two round chambers with a membrane between them, in millimetres. Each is open at its far end.
// Any constant can be changed, as in:  gmsh -3 -setnumber h 0.3 membrane.geo
SetFactory("OpenCASCADE");
DefineConstant[ radius = 1, depth = 0.5 ];  // of each chamber
DefineConstant[ h = radius / 7 ];           // the size of a cell

Cylinder(1) = {0, 0, -depth, 0, 0, depth, radius};
Cylinder(2) = {0, 0, 0, 0, 0, depth, radius};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
far = 2 * (radius + depth);
Physical Volume("water") = Volume{:};
Physical Surface("membrane") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("below") = Surface In BoundingBox{-far, -far, -far, far, far, e - depth};
Physical Surface("above") = Surface In BoundingBox{-far, -far, depth - e, far, far, far};
Mesh.MeshSizeMax = h;
