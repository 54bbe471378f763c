// A rectangle in a sphere of fluid, with its edge x = 0 tagged.
// Cells have the size h on the rectangle, and grow with the distance from it.
SetFactory("OpenCASCADE");
DefineConstant[ length = 500, width = 500, h = 20, reach = 12*length, growth = 0.35 ];
Sphere(1) = {length/2, 0, 0, reach};
Rectangle(101) = {0, -width/2, 0, length, width};
BooleanFragments{ Volume{1}; Delete; }{ Surface{101}; Delete; }

blade() = Surface In BoundingBox{-1, -width, -1, length + 1, width, 1};
far() = Surface{:};
far() -= blade();
Physical Volume("fluid") = Volume{:};
Physical Surface("blade") = blade();
Physical Surface("far") = far();
Physical Curve("root") = Curve In BoundingBox{-1, -width, -1, 1, width, 1};

Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g*Sqrt(Max(Abs(x - %g) - %g, 0)^2 + Max(Abs(y) - %g, 0)^2 + z*z)",
                     h, growth, length/2, length/2, width/2);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
