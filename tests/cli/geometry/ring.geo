// A round chamber whose lid is two patches.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -200, 0, 0, 200, 500};
Disk(10) = {0, 0, 0, 250};
BooleanFragments{ Volume{1}; Delete; }{ Surface{10}; Delete; }
inner() = Surface In BoundingBox{-251, -251, -1, 251, 251, 1};
all() = Surface In BoundingBox{-501, -501, -1, 501, 501, 1};
ring() = all(); ring() -= inner();
Physical Volume("water") = Volume{:};
Physical Surface("centre") = inner();
Physical Surface("ring") = ring();
Physical Surface("whole") = all();
Physical Surface("port") = Surface In BoundingBox{-501, -501, -201, 501, 501, -199};
Physical Curve("joint") = Curve In BoundingBox{-251, -251, -1, 251, 251, 1};
Mesh.MeshSizeMax = 60;
