/* A second pass over the text finds these, so that reading a mesh pays nothing for them. */
#include "geometry/mesh/annotations.h"

#include "geometry/mesh/json_cursor.h"

#include <stdlib.h>
#include <string.h>

/* Offsets fit an int, by the limit on a text. */
static int compare_offsets(const void *a, const void *b) {
  return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

/* The offsets of all points and triangles in order, then ANNOTATION_AT_END. NULL without memory. */
static uint32_t *list_owners(const Mesh *mesh) {
  uint32_t *owners = calloc(mesh->points.count + mesh->triangles.count + 1, sizeof *owners);
  if (!owners)
    return NULL;

  size_t count = 0;
  ARRAY_EACH (point, &mesh->points)
    owners[count++] = point->offset;
  ARRAY_EACH (triangle, &mesh->triangles)
    owners[count++] = triangle->offset;
  qsort(owners, count, sizeof *owners, compare_offsets);
  owners[count] = ANNOTATION_AT_END;
  return owners;
}

/* A comment belongs to the item on its line, or else to the next one, which is `owners[next]`. */
static Annotation comment_at(const Text *text, size_t offset, const uint32_t *owners, size_t next) {
  const char *start = text->bytes + offset;
  size_t line_start = text_line_start(text, text_line_at(text, offset));
  bool is_trailing = next > 0 && owners[next - 1] >= line_start;
  return (Annotation){.owner = owners[is_trailing ? next - 1 : next],
                      .start = start,
                      .size = (int)strcspn(start, "\n"),
                      .is_trailing = is_trailing};
}

static bool collect_comments(const Text *text, const uint32_t *owners, Annotations *annotations,
                             Error *error) {
  size_t offset = 0;
  size_t next = 0;
  bool in_header = true;
  for (;;) {
    offset += strcspn(text->bytes + offset, "#0123456789");
    if (!text->bytes[offset])
      return true;
    if (text->bytes[offset] != '#') {
      in_header = false; /* the first digit is in %dim */
      offset++;
      continue;
    }

    while (owners[next] < offset)
      next++;
    Annotation comment = comment_at(text, offset, owners, next);
    if (in_header)
      comment.owner = ANNOTATION_AT_START;
    if (!array_push(annotations, comment))
      return fail_memory(error);
    offset += (size_t)comment.size;
  }
}

static bool collect_from_shastina(const Mesh *mesh, const Text *text, Annotations *annotations,
                                  Error *error) {
  uint32_t *owners = list_owners(mesh);
  if (!owners)
    return fail_memory(error);

  bool ok = collect_comments(text, owners, annotations, error);
  free(owners);
  return ok;
}

typedef struct {
  Annotations *annotations;
  uint32_t owner; /* ANNOTATION_AT_START in the outer object, or else a point's offset */
} Collector;

static bool skip_element(void *context, Place *cursor, Error *error) {
  (void)context;
  return json_skip_value(cursor, error);
}

static bool collect_member(void *context, const char *name, Place name_place, Place *cursor,
                           Error *error) {
  const Collector *collector = context;
  bool is_outer = collector->owner == ANNOTATION_AT_START;
  if (is_outer && (!strcmp(name, "points") || !strcmp(name, "tris")))
    return json_walk_array(cursor, skip_element, NULL, error);
  if (!json_skip_value(cursor, error))
    return false;
  if (!is_outer && (!strcmp(name, "uid") || !strcmp(name, "nrm") || !strcmp(name, "loc")))
    return true;

  Annotation property = {.owner = collector->owner,
                         .start = name_place.text->bytes + name_place.offset,
                         .size = (int)(cursor->offset - name_place.offset)};
  while (strchr(JSON_WHITE_SPACE, property.start[property.size - 1]))
    property.size--;
  if (!array_push(collector->annotations, property))
    return fail_memory(error);
  return true;
}

static bool collect_from_json(const Mesh *mesh, const Text *text, Annotations *annotations,
                              Error *error) {
  if (!mesh->has_other_properties)
    return true;

  Collector collector = {annotations, ANNOTATION_AT_START};
  Place cursor = json_cursor_at(text, 0);
  if (!json_walk_object(&cursor, collect_member, &collector, error))
    return false;

  ARRAY_EACH (point, &mesh->points) {
    collector.owner = point->offset;
    cursor.offset = point->offset;
    if (!json_walk_object(&cursor, collect_member, &collector, error))
      return false;
  }
  return true;
}

bool mesh_collect_annotations(const Mesh *mesh, const Text *text, Annotations *annotations,
                              Error *error) {
  *annotations = (Annotations){0};
  if (mesh->syntax == MESH_SHASTINA)
    return collect_from_shastina(mesh, text, annotations, error);
  return collect_from_json(mesh, text, annotations, error);
}
