// Fluid between curved or bent walls, in mm. `shape` chooses:
//   0 a film in a round gap, 0.015 thick       1 a ball
//   2 a duct with `sides` flat sides           3 a cone
//   4 half a pipe                              5 half a ring, with thin layers on both walls
//   6 an elliptic film                         7 a box with round corners
//   8 a box round a post, with hexahedral layers on the post
// The radius is 1. With `layers`, the cells are swept along z.
SetFactory("OpenCASCADE");
DefineConstant[ shape = 0, h = 0.5, sides = 8, layers = 0 ];
DefineConstant[ height = (shape == 0 || shape == 6) ? 0.015 : 1 ];
If (shape == 0)
  Disk(1) = {0, 0, 0, 1};
ElseIf (shape == 1)
  Sphere(1) = {0, 0, 0, 1};
ElseIf (shape == 2)
  For i In {1:sides}
    Point(i) = {Cos(2*Pi*i/sides), Sin(2*Pi*i/sides), 0};
  EndFor
  For i In {1:sides}
    Line(i) = {i, i % sides + 1};
  EndFor
  Curve Loop(1) = {1:sides};
  Plane Surface(1) = {1};
ElseIf (shape == 3)
  Cone(1) = {0, 0, 0, 0, 0, height, 1, 0};
ElseIf (shape == 4)
  Cylinder(1) = {0, 0, 0, 0, 0, height, 1, Pi};
ElseIf (shape == 5)
  Point(1) = {0.5, 0, 0};
  Point(2) = {1, 0, 0};
  Line(1) = {1, 2};
  Transfinite Curve{1} = 13 Using Bump 0.002;
  ring() = Extrude{{0, 0, 1}, {0, 0, 0}, Pi}{ Curve{1}; Layers{8}; Recombine; };
ElseIf (shape == 6)
  Disk(1) = {0, 0, 0, 1.5, 1};
ElseIf (shape == 7)
  Rectangle(1) = {-2, -1.5, 0, 4, 3, 1};
Else
  Rectangle(2) = {-2, -2, 0, 4, 4};
  Disk(3) = {0, 0, 0, 1};
  BooleanDifference(1) = { Surface{2}; Delete; }{ Surface{3}; Delete; };
  Field[1] = BoundaryLayer;
  Field[1].CurvesList = {Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1}};
  Field[1].Size = 1e-3;
  Field[1].Ratio = 2;
  Field[1].Thickness = 0.15;
  Field[1].Quads = 1;
  BoundaryLayer Field = 1;
EndIf
If (shape != 1 && shape != 3 && shape != 4)
  If (layers)
    Extrude{0, 0, height}{ Surface{1}; Layers{layers}; Recombine; }
  Else
    Extrude{0, 0, height}{ Surface{1}; }
  EndIf
EndIf

e = 1e-3;
top() = Surface In BoundingBox{-9, -9, height - e, 9, 9, 9};
bottom() = Surface In BoundingBox{-9, -9, -e, 9, 9, e};
side() = Surface{:};
side() -= {top(), bottom()};
Physical Volume("fluid") = Volume{:};
Physical Surface("top") = top();
Physical Surface("bottom") = bottom();
Physical Surface("side") = side();
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;
