-- Metal: a polished surface, tinted by the art, that mirrors a studio.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local smoothstep = light.smoothstep
local up = light.vec(0.6 * lamp.x, 0.6 * lamp.y + 0.5, 0.3):unit()
local side_lamp = light.vec(-lamp.x, -0.4 * lamp.y, -0.35):unit()

render = light.look(function(paint, normal, bend)
  local mirrored = normal * (2 * normal.z) - light.vec(0, 0, 1)
  local height, blur = mirrored:dot(up), 0.05 + 1.5 * bend
  local sky = ambient * 0.9 + lamp_color * (0.75 - 0.55 * smoothstep(-0.2, 0.7, height))
  local ground = ambient * 0.22 + lamp_color * (0.45 * smoothstep(-0.3, -1.1, height))
  local room = light.over(sky, smoothstep(-0.2 - blur, -0.2 + blur, height), ground)
    + ambient * (1.6 * smoothstep(0.72 - blur, 0.9 + blur, mirrored:dot(side_lamp)))
  local glare = smoothstep(0.84 - blur, 0.97 + blur, mirrored:dot(lamp))
  local tint = light.over(light.vec(paint:dot(light.vec(0.3, 0.55, 0.15))), 0.12, paint)
  return tint * room + lamp_color * (0.22 + 1.6 * tint) * glare * glare
end)
