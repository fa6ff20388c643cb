-- This script colours each pixel. Change it, and run: lilac render picture.lilac
local light = require "lilac.light"

-- Try --set azimuth=30 --set elevation=20, or --set "light_color=#ffb070".
local lamp, lamp_color, ambient = light.lamp()

-- How glossy each colour of colors.rpal is, from 0 (chalk) to 1 (wet).
local gloss = {
  -- lilac new puts a line for each colour here.
}

-- The resource that holds the flat colours.
local art = lilac_type("art") == "image" and "art" or "form"

-- light.look calls this for each pixel that has a form. `paint` is the art's colour there, and
-- `normal` is the way the surface faces: x right, y up, z toward you.
render = light.look(function(paint, normal)
  -- "nearest" gives the blended pixels along edges a name too.
  local shine = gloss[lilac_rpal("colors", art, "nearest")] or 0

  local key = light.diffuse(normal, lamp, 0.2) -- 1 where the surface faces the lamp
  local highlight = shine * light.specular(normal, lamp, 10 + 120 * shine)
  local edge = 0.4 * light.rim(normal) -- lifts the outline out of the shadow

  return paint * (ambient * (0.8 + edge) + lamp_color * 0.85 * key) + lamp_color * highlight
end)
