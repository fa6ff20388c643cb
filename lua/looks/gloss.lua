-- Gloss: varnished toy, with the lamp and the room mirrored in its coat.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local halfway = (lamp + light.vec(0, 0, 1)):unit()
local bounce = light.vec(-lamp.x, -lamp.y, 0.3):unit()

render = light.look(function(paint, normal, bend)
  local key = light.diffuse(normal, lamp, 0.15)
  local depth = 0.5 * light.diffuse(normal, bounce) ^ 3 + 0.25 * (1 - key)
  local body = paint * (ambient * 0.6 + lamp_color * (0.85 * key ^ 1.3 + paint * depth))
  -- A highlight that is smaller than a pixel spreads and dims, so that it does not sparkle.
  local blur = 0.004 + 0.2 * bend
  local spot = light.smoothstep(0.986 - blur, 0.986 + blur, normal:dot(halfway)) / (1 + 4 * bend)
  local shine = 0.75 * spot + 0.14 * light.specular(normal, lamp, 30)
  local edge = light.rim(normal, 3) * (0.15 + 0.6 * light.diffuse(normal, bounce))
  return body + lamp_color * shine + ambient * (0.25 + paint) * edge
end)
