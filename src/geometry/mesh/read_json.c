/* Reads the JSON syntax of a mesh. */
#include "geometry/mesh/validation.h"

#include "base/limits.h"
#include "geometry/mesh/json_cursor.h"

#include <stdlib.h>
#include <string.h>

/* The uid of a point or vertex whose own was faulty, and has been reported. */
enum { NO_UID = 0 };

enum { MOST_UID_DIGITS = 8, MOST_NUMBER_DIGITS = 5 };

typedef struct {
  Mesh *mesh;
  MeshValidation *validation;
  bool has_points, has_triangles;
} Reader;

/* A string that is being decoded, and what messages say about it. */
typedef struct {
  json_t *value; /* NULL if it is missing */
  MeshLabel owner;
  const char *name;
  size_t offset;
} Field;

/* NULL after a fault. */
static const char *field_string(Reader *reader, const Field *field) {
  if (json_is_string(field->value))
    return json_string_value(field->value);

  validation_fault(reader->validation, NEEDS_AUTHOR, field->offset, "%s: %s %s", field->owner.text,
                   field->name, field->value ? "must be a string" : "is missing");
  return NULL;
}

static void field_fault(Reader *reader, const Field *field, const char *problem) {
  validation_fault(reader->validation, NEEDS_AUTHOR, field->offset, "%s: %s \"%.40s\" %s",
                   field->owner.text, field->name, json_string_value(field->value), problem);
}

/* uid = one to eight hex digits, the first not 0
 * Returns what is wrong with it, or NULL. */
static const char *parse_uid(const char *text, size_t size, uint32_t *uid) {
  size_t digits = 0;
  *uid = 0;
  for (; hex_digit(text[digits]) >= 0; digits++)
    *uid = *uid << 4 | (uint32_t)hex_digit(text[digits]);

  if (digits < 1 || digits > MOST_UID_DIGITS || digits != size)
    return "must be one to eight hex digits";
  if (text[0] == '0')
    return "may not start with a zero";
  if (*uid > MESH_LARGEST_UID)
    return "is out of range: the largest uid is 3fffffff";
  return NULL;
}

static uint32_t decode_uid(Reader *reader, const Field *field) {
  const char *text = field_string(reader, field);
  if (!text)
    return NO_UID;

  uint32_t uid;
  const char *problem = parse_uid(text, json_string_length(field->value), &uid);
  if (problem) {
    field_fault(reader, field, problem);
    return NO_UID;
  }
  return uid;
}

/* number = one to five digits, with no leading 0
 * Returns what is wrong with the one before `terminator`, or else NULL and moves past both. */
static const char *parse_number(const char **text, const char *terminator, uint16_t *number) {
  size_t digits = strspn(*text, "0123456789");
  if (digits < 1 || digits > MOST_NUMBER_DIGITS || *text + digits != terminator)
    return "must be two numbers of one to five digits, joined by a comma with no spaces";
  if (digits > 1 && **text == '0')
    return "has a number with a leading zero";
  long value = strtol(*text, NULL, 10);
  if (value > MESH_UNIT)
    return "is out of range: each number must be from 0 to 16384";

  *number = (uint16_t)value;
  *text = terminator + 1;
  return NULL;
}

/* pair = number ',' number */
static bool decode_pair(Reader *reader, const Field *field, uint16_t *first, uint16_t *second) {
  const char *text = field_string(reader, field);
  if (!text)
    return false;

  const char *end = text + json_string_length(field->value);
  const char *problem = parse_number(&text, strchr(text, ','), first);
  if (!problem)
    problem = parse_number(&text, end, second);
  if (problem)
    field_fault(reader, field, problem);
  return !problem;
}

enum { UID, NRM, LOC, POINT_FIELDS };

typedef struct {
  Mesh *mesh;
  Field fields[POINT_FIELDS];
} PointMembers;

static bool read_point_member(void *context, const char *name, Place name_place, Place *cursor,
                              Error *error) {
  PointMembers *members = context;
  for (int i = 0; i < POINT_FIELDS; i++) {
    Field *field = &members->fields[i];
    if (strcmp(field->name, name) != 0)
      continue;
    if (field->value)
      return fail_at(error, name_place, "%s has \"%s\" twice", field->owner.text, name);

    field->offset = name_place.offset;
    field->value = json_take_value(cursor, error);
    return field->value != NULL;
  }

  members->mesh->has_other_properties = true;
  return json_skip_value(cursor, error);
}

/* point = { "uid": uid, "nrm": pair, "loc": pair } */
static bool read_point_object(Reader *reader, MeshLabel label, Place *cursor, MeshPoint *point,
                              Error *error) {
  size_t start = cursor->offset;
  PointMembers members = {
      .mesh = reader->mesh,
      .fields = {[UID] = {.owner = label, .name = "uid", .offset = start},
                 [NRM] = {.owner = label, .name = "nrm", .offset = start},
                 [LOC] = {.owner = label, .name = "loc", .offset = start}},
  };

  bool ok = json_walk_object(cursor, read_point_member, &members, error);
  if (ok) {
    point->uid = decode_uid(reader, &members.fields[UID]);
    decode_pair(reader, &members.fields[NRM], &point->normd, &point->norma);
    point->unplaced = !decode_pair(reader, &members.fields[LOC], &point->x, &point->y);
  }

  for (int i = 0; i < POINT_FIELDS; i++)
    json_decref(members.fields[i].value);
  return ok;
}

static bool read_point(void *context, Place *cursor, Error *error) {
  Reader *reader = context;
  MeshLabel label = mesh_point_label(reader->mesh, reader->mesh->points.count);
  MeshPoint point = {.offset = (uint32_t)cursor->offset, .unplaced = true};
  if (json_peek(cursor) == '{') {
    if (!read_point_object(reader, label, cursor, &point, error))
      return false;
  } else {
    if (!json_skip_value(cursor, error))
      return false;
    validation_fault(reader->validation, NEEDS_AUTHOR, point.offset,
                     "%s must be an object with uid, nrm and loc", label.text);
  }

  if (!array_push(&reader->mesh->points, point))
    return fail_memory(error);
  return true;
}

static bool is_three_strings(const json_t *array) {
  if (json_array_size(array) != 3)
    return false;
  for (size_t corner = 0; corner < 3; corner++)
    if (!json_is_string(json_array_get(array, corner)))
      return false;
  return true;
}

/* triangle = [ uid, uid, uid ]
 * It holds those uids until resolve_triangle turns them into indices. */
static bool read_triangle(void *context, Place *cursor, Error *error) {
  Reader *reader = context;
  MeshTriangle triangle = {.offset = (uint32_t)cursor->offset};
  json_t *array = json_take_value(cursor, error);
  if (!array)
    return false;

  Field vertex = {.owner = mesh_triangle_label(reader->mesh, reader->mesh->triangles.count),
                  .name = "the vertex uid",
                  .offset = triangle.offset};
  if (is_three_strings(array)) {
    for (size_t corner = 0; corner < 3; corner++) {
      vertex.value = json_array_get(array, corner);
      triangle.points[corner] = decode_uid(reader, &vertex);
    }
  } else {
    validation_fault(reader->validation, NEEDS_AUTHOR, triangle.offset,
                     "%s must be an array of exactly three strings", vertex.owner.text);
  }
  json_decref(array);

  if (!array_push(&reader->mesh->triangles, triangle))
    return fail_memory(error);
  return true;
}

static bool read_mesh_member(void *context, const char *name, Place name_place, Place *cursor,
                             Error *error) {
  Reader *reader = context;
  bool is_points = !strcmp(name, "points");
  if (!is_points && strcmp(name, "tris") != 0) {
    reader->mesh->has_other_properties = true;
    return json_skip_value(cursor, error);
  }

  bool *seen = is_points ? &reader->has_points : &reader->has_triangles;
  if (*seen)
    return fail_at(error, name_place, "the mesh has \"%s\" twice", name);
  *seen = true;

  if (json_peek(cursor) != '[')
    return fail_at(error, *cursor, "\"%s\" must be an array", name);
  size_t count = json_count_elements(*cursor);
  size_t limit = is_points ? LIMIT_MESH_POINTS : LIMIT_MESH_TRIANGLES;
  if (count > limit)
    return fail_at(error, name_place, "the mesh has %zu %s, over the limit of %zu", count,
                   is_points ? "points" : "triangles", limit);

  return json_walk_array(cursor, is_points ? read_point : read_triangle, reader, error);
}

/* A point's uid above its index, so that keys sort by uid and then by place in the file. */
typedef uint64_t PointKey;

static uint32_t uid_of_key(PointKey key) {
  return (uint32_t)(key >> 32);
}

static uint32_t index_of_key(PointKey key) {
  return (uint32_t)key;
}

static int compare_keys(const void *a, const void *b) {
  PointKey first = *(const PointKey *)a;
  PointKey second = *(const PointKey *)b;
  return (first > second) - (first < second);
}

/* The first point in the file that has this uid, or MESH_NO_POINT. The keys are sorted. */
static uint32_t find_point(const PointKey *keys, size_t count, uint32_t uid) {
  size_t low = 0;
  size_t high = count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (uid_of_key(keys[middle]) < uid)
      low = middle + 1;
    else
      high = middle;
  }

  if (low == count || uid_of_key(keys[low]) != uid)
    return MESH_NO_POINT;
  return index_of_key(keys[low]);
}

static void check_uids(Reader *reader, const PointKey *keys) {
  Mesh *mesh = reader->mesh;
  uint32_t previous = NO_UID;
  for (size_t i = 0; i < mesh->points.count; i++) {
    MeshPoint *point = &mesh->points.items[i];
    if (point->uid == NO_UID)
      continue;

    uint32_t owner = find_point(keys, mesh->points.count, point->uid);
    if (owner != i) {
      validation_fault(reader->validation, NEEDS_AUTHOR, point->offset,
                       "points[%zu]: the uid \"%x\" is not unique: points[%u] has it too", i,
                       point->uid, owner);
      point->uid = NO_UID;
      continue;
    }

    if (point->uid < previous)
      validation_fault(
          reader->validation, REPAIRABLE, point->offset,
          "points[%zu] is out of order: points must be sorted by the value of their uid, "
          "but \"%x\" follows \"%x\"",
          i, point->uid, previous);
    previous = point->uid;
  }
}

static void resolve_triangle(Reader *reader, const PointKey *keys, size_t index) {
  Mesh *mesh = reader->mesh;
  MeshTriangle *triangle = &mesh->triangles.items[index];
  for (int corner = 0; corner < 3; corner++) {
    uint32_t uid = triangle->points[corner];
    if (uid == NO_UID) {
      triangle->points[corner] = MESH_NO_POINT;
      reader->validation->has_unreadable_vertices = true;
      continue;
    }

    triangle->points[corner] = find_point(keys, mesh->points.count, uid);
    if (triangle->points[corner] == MESH_NO_POINT)
      validation_fault(reader->validation, NEEDS_AUTHOR, triangle->offset,
                       "tris[%zu] uses the uid \"%x\", which no point has", index, uid);
  }
}

static bool link_by_uid(Reader *reader, Error *error) {
  const Mesh *mesh = reader->mesh;
  PointKey *keys = calloc(mesh->points.count + 1, sizeof *keys);
  if (!keys)
    return fail_memory(error);

  for (size_t i = 0; i < mesh->points.count; i++)
    keys[i] = (PointKey)mesh->points.items[i].uid << 32 | i;
  qsort(keys, mesh->points.count, sizeof *keys, compare_keys);

  check_uids(reader, keys);
  for (size_t i = 0; i < mesh->triangles.count; i++)
    resolve_triangle(reader, keys, i);
  free(keys);
  return true;
}

/* mesh = { "points": [ point, ... ], "tris": [ triangle, ... ] } */
bool mesh_read_json(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error) {
  if (!text_require_utf8((Place){text, 0}, text->size, error))
    return false;
  Place start = json_cursor_at(text, 0);
  if (json_peek(&start) != '{')
    return fail_at(error, start, "a JSON mesh must be an object with \"points\" and \"tris\"");

  Reader reader = {.mesh = mesh, .validation = validation};
  Place cursor = start;
  if (!json_walk_object(&cursor, read_mesh_member, &reader, error))
    return false;
  if (json_peek(&cursor))
    return fail_at(error, cursor, "invalid JSON: only white space may follow the mesh");
  if (!reader.has_points || !reader.has_triangles)
    return fail_at(error, start, "the mesh has no \"%s\" array",
                   reader.has_points ? "tris" : "points");

  return link_by_uid(&reader, error);
}
