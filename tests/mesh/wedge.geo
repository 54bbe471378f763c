// The source of the wedge files in tests/fuzz/seeds: a triangle of area 1/2, raised by 2.
// Each is made by a command such as:  gmsh -3 wedge.geo -format msh41 -bin -o wedge_41_binary.msh
Point(1) = {0, 0, 0, 10};
Point(2) = {1, 0, 0, 10};
Point(3) = {0, 1, 0, 10};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3};
Plane Surface(1) = {1};
raised[] = Extrude {0, 0, 2} { Surface{1}; Layers{2}; };

Physical Surface("the lid", 5) = {raised[0]};
Physical Surface("ends", 7) = {1, raised[0]};
Physical Volume("fluid", 5) = {raised[1]};
Physical Volume("again", 8) = {raised[1]};
