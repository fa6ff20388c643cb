-- A tube along a trefoil knot. Try --set turn=40 (degrees).
local RINGS, SIDES, RADIUS = 720, 48, 0.46

local function unit(x, y, z)
  local length = math.sqrt(x * x + y * y + z * z)
  return x / length, y / length, z / length
end

local function centre(t)
  return math.sin(t) + 2 * math.sin(2 * t), math.cos(t) - 2 * math.cos(2 * t), -math.sin(3 * t)
end

local vertices, indices = {}, {}
for ring = 0, RINGS do
  local t = ring / RINGS * 2 * math.pi
  local x, y, z = centre(t)
  local ax, ay, az = centre(t + 1e-5)
  ax, ay, az = unit(ax - x, ay - y, az - z)
  -- Two directions across the tube. The knot never runs along z, so one can always be level.
  local ux, uy = unit(ay, -ax, 0)
  local vx, vy, vz = -az * uy, az * ux, ax * uy - ay * ux
  for side = 0, SIDES do
    local c, s = math.cos(side / SIDES * 2 * math.pi), math.sin(side / SIDES * 2 * math.pi)
    local nx, ny, nz = c * ux + s * vx, c * uy + s * vy, s * vz
    vertices[#vertices + 1] = {
      x + RADIUS * nx, y + RADIUS * ny, z + RADIUS * nz, nx, ny, nz, ring / RINGS, side / SIDES,
    }
    if ring < RINGS and side < SIDES then
      local first = #vertices - 1
      for _, step in ipairs { 0, 1, SIDES + 2, SIDES + 1 } do
        indices[#indices + 1] = first + step
      end
    end
  end
end

local width, height = holos.size()
local turn = math.rad(lilac_param("turn", 14))
holos.perspective(width > height and 30 or 30 * height / width, 11, 19)
holos.look_at({ 15 * math.sin(turn), 1, 15 * math.cos(turn) }, { 0, -0.4, 0 }, { 0, 1, 0 })
holos.mesh(mesh {
  {
    primitive = "quads",
    vertex_declaration = "xyznst",
    vertex_list = vertices,
    index_list = indices,
  },
})
