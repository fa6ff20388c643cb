/* A reverse palette as a resource. It has no pixels of its own: it names those of an image. */
#include "render/resources/kinds.h"

#include "language/palette/palette.h"

#include <stdlib.h>

static bool palette_open(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  resource->state = calloc(1, sizeof(Palette));
  if (!resource->state)
    return fail_memory(error);

  Text text;
  bool ok = text_load(&text, resource->path, error);
  if (ok)
    ok = palette_parse(resource->state, &text, error);
  text_free(&text);
  return ok;
}

static void palette_close(Resource *resource) {
  if (resource->state)
    palette_free(resource->state);
  free(resource->state);
}

static const Palette *palette_of(const Resource *resource) {
  return resource->state;
}

static size_t entry_count(const Resource *resource) {
  return palette_of(resource)->entries.count;
}

static const char *entry_name(const Resource *resource, size_t entry) {
  return palette_of(resource)->entries.items[entry].name;
}

static uint32_t entry_rgb(const Resource *resource, size_t entry) {
  return palette_of(resource)->entries.items[entry].rgb;
}

static int find_entry(const Resource *resource, uint32_t rgb, bool takes_nearest) {
  if (takes_nearest)
    return palette_nearest(palette_of(resource), rgb);
  return palette_find(palette_of(resource), rgb);
}

static const ColourNames names = {entry_count, entry_name, entry_rgb, find_entry};

const ResourceKind palette_resource = {
    .operation = "rpal",
    .type = "rpal",
    .noun = "a palette",
    .open = palette_open,
    .close = palette_close,
    .names = &names,
};
