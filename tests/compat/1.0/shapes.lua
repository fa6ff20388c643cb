holos.mesh(mesh({
  {
    primitive = "triangles",
    vertex_declaration = "xyzeNSTC2f,1i",
    vertex_list = {
      { -1, -1, 0, true, 0, 0, 1, 0, 0, 0xff0000ff, 0.5, 1.5, -7 },
      { 1, -1, 0, false, 0, 0, 1, 1, 0, 0xff0000ff, 0.5, 1.5, -7 },
      { -1, 1, 0, true, 0, 0, 1, 0, 1, 0xff0000ff, 0.5, 1.5, -7 },
    },
    index_list = {
      0, 1, 2,
    },
  },
}))
holos.mesh(mesh({
  {
    primitive = "points",
    vertex_declaration = "XYc",
    vertex_list = {
      { 0.75, 0.75, 0x0000ffff0000ffff },
    },
  },
}))
