// A valley aquifer between a river and hills, with a building pit, wells and an old gravel channel.
// In metres. To mesh it again: gmsh -2 valley.geo -o valley.msh
SetFactory("OpenCASCADE");

Point(1) = {0, 60, 0};
Point(2) = {350, -30, 0};
Point(3) = {800, 70, 0};
Point(4) = {1200, 0, 0};
Point(5) = {1200, 760, 0};
Point(6) = {620, 860, 0};
Point(7) = {0, 780, 0};
Spline(1) = {1, 2, 3, 4};
Line(2) = {4, 5};
Spline(3) = {5, 6, 7};
Line(4) = {7, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

Disk(2) = {620, 400, 0, 230};            // The site, which is meshed finely.
Rectangle(3) = {540, 350, 0, 160, 100};  // The pit.
Disk(4) = {210, 330, 0, 250, 70};        // The gravel.
Rotate {{0, 0, 1}, {210, 330, 0}, 1.2} { Surface{4}; }
BooleanFragments{ Surface{1:4}; Delete; }{}

pit() = Surface In BoundingBox{539, 349, -1, 701, 451, 1};
ring() = Surface In BoundingBox{380, 160, -1, 860, 640, 1};
ring() -= pit();
gravel() = Surface In BoundingBox{50, 50, -1, 380, 620, 1};
sand() = Surface{:};
sand() -= {pit(), gravel()};

// Wells. A point need not be a node, but the mesh is then finest where the head is steepest.
Point(101) = {500, 400, 0};
Point(102) = {620, 500, 0};
Point(103) = {740, 400, 0};
Point(104) = {620, 300, 0};
Point(105) = {930, 590, 0};
Point{101:104} In Surface{ring(0)};
outside() = sand();
outside() -= ring();
Point{105} In Surface{outside(0)};

Physical Surface("pit") = pit();
Physical Surface("gravel") = gravel();
Physical Surface("sand") = sand();
Physical Curve("river") = Curve In BoundingBox{-10, -150, -1, 1210, 200, 1};
Physical Curve("hills") = Curve In BoundingBox{-10, 700, -1, 1210, 1000, 1};
Physical Point("west") = {101};
Physical Point("north") = {102};
Physical Point("east") = {103};
Physical Point("south") = {104};
Physical Point("recharge") = {105};

Mesh.MeshSizeMax = 30;
MeshSize{ PointsOf{ Surface{pit(), ring()}; } } = 13;
MeshSize{101:105} = 8;
