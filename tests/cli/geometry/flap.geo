// A square cantilever of 500 µm in water, attached to the wall x = 0. Lengths are in µm.
SetFactory("OpenCASCADE");
DefineConstant[ h = 40 ];
Box(1) = {0, -1000, -1000, 1750, 2000, 2000};
Rectangle(101) = {0, -250, 0, 500, 500};
BooleanFragments{ Volume{1}; Delete; }{ Surface{101}; Delete; }

lever() = Surface In BoundingBox{-1, -251, -1, 501, 251, 1};
Physical Volume("water") = Volume{:};
Physical Surface("lever") = lever();
Physical Surface("outside") = Surface In BoundingBox{1749, -1001, -1001, 1751, 1001, 1001};
Physical Curve("root") = Curve In BoundingBox{-1, -251, -1, 1, 251, 1};

MeshSize{ PointsOf{ Volume{:}; } } = 12 * h;
MeshSize{ PointsOf{ Surface{lever()}; } } = h;
