-- Toon: a cel painter's shadow, highlight and edge light, each one flat tone.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local behind = light.vec(-lamp.x, -lamp.y, -0.45):unit()
local glint = (lamp + light.vec(0, 0, 0.35)):unit()

render = light.look(function(paint, normal, bend)
  -- 1 within `angle` radians of a direction, with an edge one pixel wide.
  local function facing(direction, angle)
    return light.bands(0.5 + normal:dot(direction) - math.cos(angle), 2, 1.5 * bend * math.sin(angle))
  end
  local shadow = paint * ambient * (1.05 + 0.5 * paint)
  local lit = paint * (0.3 * ambient + 0.95 * lamp_color)
  local color = light.over(lit, 0.45 * facing(lamp, 1.32) + 0.55 * facing(lamp, 1.1), shadow)
  color = color + paint * ambient * (0.8 * facing(behind, 0.85))
  return color + lamp_color * (0.06 + 0.25 * paint + 0.25 * paint:dot(light.vec(0.33))) * facing(glint, 0.26)
end)
