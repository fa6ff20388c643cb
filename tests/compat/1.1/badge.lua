-- White on the form, and black beside it.
function render()
  local name, number, material = lilac_part("badge")
  if not name then return 0 end
  return math.min(#name, number, 1), math.min(#material, 1), lilac_height("badge") > 0 and 1 or 0
end
