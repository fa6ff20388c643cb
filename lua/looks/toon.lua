-- Toon: a cel painter's shadow, highlight and edge light, each one flat tone.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local behind = light.vec(-lamp.x, -lamp.y, -0.45):unit()
local glint = (lamp + light.vec(0, 0, 0.1)):unit()

render = light.look(function(paint, normal, bend)
  -- 1 within `angle` radians of a direction, with an edge one pixel wide.
  local function facing(direction, angle)
        local inside = normal:dot(direction) - math.cos(angle)
    return light.bands(0.5 + inside, 2, 1.5 * bend * math.sin(angle))
  end
  local dark = paint:lightness() * (1 - paint:lightness()) ^ 2 -- needs more for its tones to show
  local shadow = paint * ambient * (1.1 + 0.6 * paint)
  local lit = paint * (0.4 * ambient + 0.92 * lamp_color) + lamp_color * (0.06 * dark)
  local color = light.over(lit, 0.55 * facing(lamp, 1.52) + 0.45 * facing(lamp, 1.24), shadow)
  local edge_light = (paint + 0.4 * dark) * ambient * (0.9 * facing(behind, 0.8))
  local highlight = lamp_color * (0.3 * paint + 0.18 * paint:lightness()) * facing(glint, 0.2)
  return color + edge_light + highlight
end)
