/* The inflate operation: art blown up like a balloon, and read like a mesh. */
#include "render/resources/kinds.h"

#include "render/resources/formed_art.h"
#include "render/resources/frame.h"

#include <stdlib.h>

static bool inflate_open(Resource *resource, const Reporter *reporter, Error *error) {
  FormedArt *art = calloc(1, sizeof *art);
  resource->state = art;
  if (!art)
    return fail_memory(error);
  FormOptions options = {
      .art = {.width = resource->width, .height = resource->height, .size_is_wish = true}};
  if (!formed_art_decode(art, resource->path, &options, reporter, error))
    return false;

  const Bitmap *picture = &art->artwork.picture;
  if (!frame_check_size(resource, picture->width, picture->height, error))
    return false;
  if (!formed_art_shape(art, reporter, error))
    return false;

  resource->resolution = art->artwork.resolution;
  /* Only the form is read from here on. */
  artwork_free(&art->artwork);
  return true;
}

static void inflate_close(Resource *resource) {
  if (resource->state)
    formed_art_free(resource->state);
  free(resource->state);
}

const ResourceKind inflate_resource = {
    .operation = "inflate",
    .type = "mesh",
    .noun = "art to inflate",
    .opens_slowly = true,
    .open = inflate_open,
    .normals = formed_art_normals,
    .close = inflate_close,
};
