// Two round tubes along z, of radius 0.5 mm and 0.25 mm, that share the name of their inlets.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.3, 0.5};
Cylinder(2) = {1, 0, 0, 0, 0, 0.15, 0.25};
Physical Volume("water") = {1, 2};
Physical Surface("outlet") = {2};
Physical Surface("narrow") = {5};
Physical Surface("inlet") = {3, 6};
Mesh.MeshSizeFromCurvature = 20;
