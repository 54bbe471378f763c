// A 4 x 1 x 1 mm duct in three parts: hexahedra, prisms, and tetrahedra that pyramids join to those.
Point(1) = {0, 0, 0};
Extrude{1, 0, 0}{ Point{1}; Layers{4}; }
bricks() = Extrude{0, 1, 0}{ Curve{1}; Layers{4}; Recombine; };
Point(101) = {2.5, 0, 0};
Point(102) = {2.5, 1, 0};
Line(101) = {2, 101};
Line(102) = {101, 102};
Line(103) = {102, 4};
Curve Loop(101) = {101, 102, 103, -4};
Plane Surface(101) = {101};
Extrude{0, 0, 1}{ Surface{bricks(1), 101}; Layers{4}; Recombine; }

e = 1e-3;
joint() = Surface In BoundingBox{2.5 - e, -e, -e, 2.5 + e, 1 + e, 1 + e};
Extrude{1.5, 0, 0}{ Surface{joint()}; }

Physical Volume("water") = Volume{:};
Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, e, 2, 2};
Physical Surface("outlet") = Surface In BoundingBox{4 - e, -e, -e, 5, 2, 2};
Physical Surface("side") = Surface In BoundingBox{-e, -e, -e, 5, e, 2};
DefineConstant[ h = 0.25 ];
Mesh.MeshSizeMax = h;
