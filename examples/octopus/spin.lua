local light = require "lilac.light"

local lamp = light.direction(120 + 360 * (lilac_param("frame", 1) - 1) / 48, 25)
local lamp_color, sea = light.hex "#ffe9c4", light.hex "#10304a"

function render()
  local r, g, b, a = lilac_image("art")
  local x, y, z = lilac_normal("form")
  if not x then return sea:unpack() end
  local paint, normal = light.vec(r, g, b), light.vec(x, y, z)
  local color = paint * (3 * sea + lamp_color * light.diffuse(normal, lamp, 0.2))
    + lamp_color * 0.4 * light.specular(normal, lamp, 60)
    + 5 * sea * light.rim(normal)
  return light.over(color, a, sea):unpack()
end
