-- Three twisted strands, from the rope's texture coordinates, under a warm light.
local width, height = lilac_dim()
local STRANDS = { { 0.62, 0.38, 0.85 }, { 0.95, 0.86, 0.72 }, { 0.25, 0.13, 0.48 } }

function render()
  local nx, ny, nz = lilac_normal("rope")
  if not nx then
    local x, y = lilac_pos()
    local glow = math.exp(-5 * ((x / width - 0.42) ^ 2 + (y / height - 0.4) ^ 2))
    return 0.012 + 0.05 * glow, 0.012 + 0.04 * glow, 0.025 + 0.08 * glow
  end
  local along, around = lilac_uv("rope")
  local twist = 3 * (around + 16 * along)
  local colour = STRANDS[math.floor(twist) % 3 + 1]

  -- Each strand is darker toward its edges, and has fine fibres that run against the twist.
  local bulge = math.sin(math.pi * (twist % 1)) ^ 0.6
  local fibre = 0.9 + 0.1 * math.sin(2 * math.pi * (30 * around - 130 * along))
  local sun = math.max(0, -0.5 * nx + 0.62 * ny + 0.6 * nz)
  local near = 1.5 - 1.4 * lilac_depth("rope")
  local light = (0.07 + 1.1 * sun) * bulge * fibre * near
  local sheen = 0.3 * bulge * math.max(0, -0.28 * nx + 0.35 * ny + 0.894 * nz) ^ 40
  local rim = 0.25 * bulge * (1 - nz) ^ 2 * math.max(0, nx)
  return colour[1] * light + sheen + 0.3 * rim, colour[2] * light + sheen + 0.6 * rim,
    colour[3] * light + sheen + rim
end
