// A disc of radius 500 µm in a rigid baffle, under a hemisphere of fluid. Lengths are in µm.
// Cells have the size h on the disc, and grow with the distance from it.
SetFactory("OpenCASCADE");
DefineConstant[ h = 50, reach = 30000, growth = 0.35 ];
Sphere(1) = {0, 0, 0, reach, 0, Pi/2};
Disk(101) = {0, 0, 0, 500};
BooleanFragments{ Volume{1}; Delete; }{ Surface{101}; Delete; }

far() = Surface{:};
far() -= Surface In BoundingBox{-2*reach, -2*reach, -1, 2*reach, 2*reach, 1};
Physical Volume("fluid") = Volume{:};
Physical Surface("disc") = Surface In BoundingBox{-501, -501, -1, 501, 501, 1};
Physical Surface("far") = far();

Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g*Sqrt(Max(Sqrt(x*x + y*y) - 500, 0)^2 + z*z)", h, growth);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
