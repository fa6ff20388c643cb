-- Pencil: coloured pencil on rough paper, hatched more densely as the light falls off.
local light = require "lilac.light"
local lamp, lamp_color, ambient = light.lamp()
local spacing = math.max(3.2, math.min(lilac_dim()) / 170)
local firmness = math.min(0.15 * spacing, 0.65) -- hard strokes would drown a small sprite
local paper = light.over(lamp_color, 0.6, light.vec(0.97))

-- How much of a pixel is covered by strokes that run at `angle`, for a `weight` of 0..1.
local function hatch(x, y, angle, weight)
  local along = (x * math.cos(angle) - y * math.sin(angle)) / spacing
  local across = (x * math.sin(angle) + y * math.cos(angle)) / spacing
  across = across + 0.7 * light.noise(along / 9, across / 4)
  local pressure = 0.45 + 0.9 * light.noise(along / 5, math.floor(across))
  local gap, half_pixel = math.abs(across % 1 - 0.5), 0.6 / spacing
  local width = 0.24 * weight * pressure
  return math.min(3 * weight, 1.0) * light.smoothstep(width + half_pixel, width - half_pixel, gap)
end

render = light.look(function(paint, normal)
  local x, y = lilac_pos()
  local lit = light.diffuse(normal, lamp, 0.3)
  local tooth = light.noise(x * 2.6 / spacing, y * 2.6 / spacing)
  -- Dark paint is pressed hard, so that lines and eyes stay sharp.
  local bare = (0.1 + 0.5 * light.smoothstep(0.7, 1.05, lit)) * (0.4 + 1.2 * tooth)
    * (1 - 0.8 * hatch(x, y, 0.95, 1)) * light.smoothstep(0.1, 0.7, paint:lightness())
  local color = paper * light.over(0.6 + 0.4 * paint, bare * bare * 2, paint)
  local lead = paint * (0.15 + 0.35 * paint) * (0.25 + 1.3 * ambient)
  local shade = light.smoothstep(0.85, 0.1, lit)
  color = light.over(lead, 0.3 * shade + firmness * hatch(x, y, 0.95, shade), color)
  local crossed = hatch(x, y, -0.5, light.smoothstep(0.45, -0.05, lit))
  return light.over(lead * 0.6, firmness * crossed, color)
end)
