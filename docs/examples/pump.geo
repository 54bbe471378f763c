// The water in a diaphragm pump, in millimetres: a round chamber under the diaphragm, with a long
// inlet channel on the left and a short outlet channel on the right.
// Any constant can be changed, as in:  gmsh -3 -setnumber size 0.9 pump.geo
SetFactory("OpenCASCADE");
DefineConstant[ radius = 5, depth = 1 ];      // of the chamber
DefineConstant[ piezo = 4 ];                  // the radius of the actuator, or 0 for none
DefineConstant[ width = 1.2, height = 0.6 ];  // of the channels
DefineConstant[ inlet = 6, outlet = 2 ];      // their lengths
DefineConstant[ size = 0.45 ];                // of a cell in the chamber

Cylinder(1) = {0, 0, 0, 0, 0, depth, radius};
Box(2) = {-radius - inlet, -width / 2, 0, inlet + 1, width, height};
Box(3) = {radius - 1, -width / 2, 0, outlet + 1, width, height};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

// The diaphragm's stiffness jumps at the actuator's edge, so the cells must follow that.
If (piezo > 0)
  Disk(101) = {0, 0, depth, piezo};
  BooleanFragments{ Volume{4}; Delete; }{ Surface{101}; Delete; }
EndIf

// Name the faces that are not walls, by where they lie.
e = 1e-3;
far = 100;
Physical Volume("water", 1) = Volume{:};
Physical Surface("diaphragm", 1) = Surface In BoundingBox{-far, -far, depth - e, far, far, far};
Physical Surface("inlet", 2) = Surface In BoundingBox{-far, -far, -far, e - radius - inlet, far, far};
Physical Surface("outlet", 3) = Surface In BoundingBox{radius + outlet - e, -far, -far, far, far, far};

// Cells of half the size in and around the channels.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1, max(0.5, 0.5 + (%g - abs(x)) / 3))", size, radius - 0.3);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
