-- Gloss: varnished toy, with the lamp and the room mirrored in its coat.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local glint = (lamp + light.vec(0, 0, 0.3)):unit()
local bounce = light.vec(-lamp.x, -lamp.y, 0.3):unit()

render = light.look(function(paint, normal, bend)
  local key = light.diffuse(normal, lamp, 0.15)
    local depth = 0.24 * light.diffuse(normal, bounce) ^ 4 + 0.14 * (1 - key)
  local body = paint * (ambient * 0.72 + lamp_color * (0.92 * key ^ 1.3 + paint * depth))
  -- A highlight that is smaller than a pixel spreads and dims, so that it does not sparkle.
  local blur = 0.007 + 0.2 * bend
  local spot = light.smoothstep(0.988 - blur, 0.988 + blur, normal:dot(glint)) / (1 + 4 * bend)
  local shine = 0.7 * spot + (0.04 + 0.16 * paint:lightness()) * light.specular(normal, lamp, 30)
  local edge = light.rim(normal, 3) * (0.15 + 0.8 * light.diffuse(normal, bounce))
  return body + lamp_color * shine + ambient * (0.25 + paint) * edge
end)
