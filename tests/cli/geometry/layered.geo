// Water under a lid, in micrometres, with the user's own five thin layers at the lid.
SetFactory("OpenCASCADE");
DefineConstant[ h = 50, first = 0.5, n = 5, grow = 1.5 ];
z = 0; t = first;
For i In {0:n-1}
  z += t; t *= grow; at[i] = z; ones[i] = 1;
EndFor
For i In {0:n-1}
  at[i] = at[i] / z;
EndFor
Rectangle(1) = {0, 0, 0, 500, 200};
a[] = Extrude{0, 0, -z}{ Surface{1}; Layers{ones[], at[]}; };
b[] = Extrude{0, 0, z - 600}{ Surface{a[0]}; };
Physical Volume("water") = {a[1], b[1]};
Physical Surface("lid") = {1};
Physical Surface("sides") = {a[{2:5}], b[{2:5}], b[0]};
Mesh.MeshSizeMax = h;
