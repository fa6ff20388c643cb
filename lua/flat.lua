-- The art as Lilac reads it. A browser would apply the file's colour profile.
function render()
  return lilac_image("art")
end
