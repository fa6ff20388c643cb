-- Metal: a polished surface, tinted by the art, that mirrors a studio.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local smoothstep = light.smoothstep
local up = light.vec(0.5 * lamp.x, 0.5 * lamp.y + 0.5, 0.55):unit()
local side_lamp = light.vec(-lamp.x, -0.3 * lamp.y, -0.25):unit()

render = light.look(function(paint, normal, bend)
  local mirrored = normal * (2 * normal.z) - light.vec(0, 0, 1)
  local height, blur = mirrored:dot(up), 0.13 + 1.5 * bend
  local sky = ambient * 0.7 + lamp_color * (1.1 - 0.75 * smoothstep(-0.4, 0.75, height))
  local ground = ambient * 0.35 + lamp_color * (0.08 + 0.55 * smoothstep(-0.55, -1.1, height))
  local room = light.over(sky, smoothstep(-0.42 - blur, -0.42 + blur, height), ground)
  -- A pale backdrop shows along the outline, which would otherwise mirror the dark floor.
  room = light.over(0.55 * (lamp_color + ambient), smoothstep(0.55, 0.2, normal.z), room)
  local glare = smoothstep(0.7 - blur, 1.04, mirrored:dot(lamp)) ^ 4
  local streak = smoothstep(0.88 - blur, 0.92 + blur, mirrored:dot(side_lamp))
  -- The lamp is so bright that it shows white through the tint.
  local bright = 0.7 * paint + 0.05 + 0.4 * paint:lightness()
  return paint * room + bright * (lamp_color * (1.2 * glare) + ambient * (0.6 * streak))
end)
