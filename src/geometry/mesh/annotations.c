#include "geometry/mesh/annotations.h"

#include "geometry/mesh/json_cursor.h"

#include <stdlib.h>
#include <string.h>

static int compare_offsets(const void *a, const void *b) {
  return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

/* A comment belongs to the item on its line, or else to the next one. */
static bool collect_comments(const Mesh *mesh, const Text *text, Annotations *annotations) {
  size_t count = 0;
  size_t next = 0;
  uint32_t *items = calloc(mesh->points.count + mesh->triangles.count + 1, sizeof *items);
  if (!items)
    return false;
  ARRAY_EACH (point, &mesh->points)
    items[count++] = point->offset;
  ARRAY_EACH (triangle, &mesh->triangles)
    items[count++] = triangle->offset;
  qsort(items, count, sizeof *items, compare_offsets);
  items[count] = ANNOTATION_AT_END;
  bool ok = true, in_header = true;
  for (const char *at = text->bytes; ok && *(at += strcspn(at, "#0123456789"));) {
    if (*at != '#') {
      in_header = false; /* the first digit is in %dim */
      at++;
      continue;
    }
    size_t offset = (size_t)(at - text->bytes);
    while (items[next] < offset)
      next++;
    Annotation aside = {.owner = items[next], .start = at, .size = (int)strcspn(at, "\n")};
    aside.is_trailing =
        next && items[next - 1] >= text_line_start(text, text_line_at(text, offset));
    if (aside.is_trailing)
      aside.owner = items[next - 1];
    if (in_header)
      aside.owner = ANNOTATION_AT_START;
    ok = array_push(annotations, aside);
    at += aside.size;
  }
  free(items);
  return ok;
}

typedef struct {
  Annotations *annotations;
  uint32_t owner;
} Collector;

static bool skip_value(void *context, Place *cursor, Error *error) {
  (void)context;
  return json_skip_value(cursor, error);
}

static bool collect_member(void *context, const char *name, Place name_place, Place *cursor,
                           Error *error) {
  const Collector *collector = context;
  bool is_top = collector->owner == ANNOTATION_AT_START;
  if (is_top && (!strcmp(name, "points") || !strcmp(name, "tris")))
    return json_walk_array(cursor, skip_value, NULL, error);
  if (!json_skip_value(cursor, error))
    return false;
  if (!is_top && (!strcmp(name, "uid") || !strcmp(name, "nrm") || !strcmp(name, "loc")))
    return true;
  Annotation aside = {.owner = collector->owner,
                      .start = name_place.text->bytes + name_place.offset,
                      .size = (int)(cursor->offset - name_place.offset)};
  while (strchr(" \t\n", aside.start[aside.size - 1]))
    aside.size--;
  return array_push(collector->annotations, aside) || fail_memory(error);
}

bool mesh_collect_annotations(const Mesh *mesh, const Text *text, Annotations *annotations,
                              Error *error) {
  *annotations = (Annotations){0};
  if (mesh->syntax == MESH_SHASTINA)
    return collect_comments(mesh, text, annotations) || fail_memory(error);
  if (!mesh->has_other_properties)
    return true;
  Place cursor = json_cursor_at(text, 0);
  bool ok = json_walk_object(&cursor, collect_member,
                             &(Collector){annotations, ANNOTATION_AT_START}, error);
  ARRAY_EACH (point, &mesh->points) {
    cursor.offset = point->offset;
    ok = ok &&
         json_walk_object(&cursor, collect_member, &(Collector){annotations, point->offset}, error);
  }
  return ok;
}
