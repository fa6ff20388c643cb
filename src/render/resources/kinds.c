/* The table of the kinds of resource that a load script can declare. */
#include "render/resources/kinds.h"

static const ResourceKind *const kinds[] = {
    &frame_resource,      &texture_resource,     &palette_resource, &mesh_resource,
    &opengl_map_resource, &directx_map_resource, &holos_resource,   &scene_resource,
    &inflate_resource,    &form_resource,
};

const ResourceKind *resource_kind_at(size_t index) {
  return index < COUNT_OF(kinds) ? kinds[index] : NULL;
}
