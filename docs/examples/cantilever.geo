// Half of a rectangular cantilever in open water, in micrometres. y = 0 is its plane of symmetry.
// Any constant can be changed, as in:  gmsh -3 -setnumber length 300 cantilever.geo
SetFactory("OpenCASCADE");
DefineConstant[ length = 500, width = 500 ];
DefineConstant[ h = length / 22 ];       // the size of a cell on the cantilever
DefineConstant[ growth = 0.4 ];          // of that size with the distance from it
DefineConstant[ reach = 12 * length ];   // the radius of the water

Sphere(1) = {length / 2, 0, 0, reach};
Box(2) = {-2 * reach, 0, -2 * reach, 4 * reach, 2 * reach, 4 * reach};
BooleanIntersection(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Rectangle(101) = {0, 0, 0, length, width / 2};
BooleanFragments{ Volume{3}; Delete; }{ Surface{101}; Delete; }

e = 0.1;
lever() = Surface In BoundingBox{-e, -e, -e, length + e, width, e};
middle() = Surface In BoundingBox{-2 * reach, -e, -2 * reach, 2 * reach, e, 2 * reach};
outside() = Surface{:};
outside() -= {lever(), middle()};
Physical Volume("water") = Volume{:};
Physical Surface("lever") = lever();
Physical Surface("middle") = middle();
Physical Surface("outside") = outside();
Physical Curve("root") = Curve In BoundingBox{-e, -e, -e, e, width, e};

Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Sqrt(Max(Abs(x - %g) - %g, 0)^2 + Max(y - %g, 0)^2 + z^2)",
                     h, growth, length / 2, length / 2, width / 2);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
