// The slanted box with unstructured cells that grow sixfold from one corner of the plate.
DefineConstant[ fine = 0.02 ];
coarse = 6 * fine;
tilt = Pi / 6;
low = 1 - tilt;
high = low + Tan(tilt);

Point(1) = {0, 0, 0, coarse};
Point(2) = {1, 0, 0, coarse};
Point(3) = {1, 1, 0, coarse};
Point(4) = {0, 1, 0, coarse};
Point(5) = {0, 0, low, fine};
Point(6) = {1, 0, high, coarse / 2};
Point(7) = {1, 1, high, coarse / 2};
Point(8) = {0, 1, low, coarse / 2};
For i In {1 : 4}
  next = i % 4 + 1;
  Line(i) = {i, next};
  Line(4 + i) = {4 + i, 4 + next};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1 : 4}
  Curve Loop(i) = {i, 8 + i % 4 + 1, -(4 + i), -(8 + i)};
  Plane Surface(i) = {i};
EndFor
Curve Loop(5) = {1 : 4};
Plane Surface(5) = {5};
Curve Loop(6) = {5 : 8};
Plane Surface(6) = {6};
Surface Loop(1) = {1 : 6};
Volume(1) = {1};

Physical Surface("top", 6) = {6};
Physical Volume("fluid", 1) = {1};
