-- Soft: a wide lamp on something like clay or skin.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local bounce = light.vec(-lamp.x, -lamp.y, 0.15):unit()

render = light.look(function(paint, normal)
  local key = light.diffuse(normal, lamp, 0.35)
  local fill = 0.6 + 0.3 * normal.z + 0.8 * light.diffuse(normal, bounce) * light.rim(normal, 2)
  -- Light that has passed through the surface deepens the colour at the edge of the shadow.
  local glow = 0.35 * (1 - key) * light.diffuse(normal, lamp, 1)
  local sheen = (0.012 + 0.1 * paint:lightness()) * light.specular(normal, lamp, 16)
  return paint * (ambient * fill + lamp_color * (paint * glow + 0.88 * key ^ 1.6))
    + lamp_color * sheen
end)
