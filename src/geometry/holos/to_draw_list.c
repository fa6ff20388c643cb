/* The ten primitives as points, lines and triangles, as OpenGL 2.1 defines them. */
#include "geometry/holos/holos.h"

#include "base/limits.h"

#include <string.h>

typedef struct {
  const Chunk *chunk;
  const Submesh *submesh;
  bool is_wireframe;
  size_t count;  /* of shapes so far */
  DrawRoom room; /* without indices while they are being counted */
} Assembly;

/* Takes positions in the submesh's order. */
static void add_shape(Assembly *assembly, Shape shape, const size_t *positions) {
  for (unsigned i = 0; assembly->room.indices && i < shape; i++)
    assembly->room.indices[assembly->count * shape + i] =
        assembly->room.first_vertex +
        submesh_vertex_at(assembly->chunk, assembly->submesh, positions[i]);
  assembly->count++;
}

/* Strips and fans take no notice of edge flags. */
static void add_edge(Assembly *assembly, size_t from, size_t to) {
  const Submesh *submesh = assembly->submesh;
  bool has_flags = submesh->declaration.codes[PART_EDGE] &&
                   (submesh->primitive == TRIANGLES || submesh->primitive == QUADS ||
                    submesh->primitive == POLYGON);
  if (!has_flags ||
      assembly->chunk
          ->bytes[submesh->edge_flags + submesh_vertex_at(assembly->chunk, submesh, from)])
    add_shape(assembly, SHAPE_LINE, (size_t[]){from, to});
}

/* The last corner is the one that gives integer attributes, so every triangle ends with it. */
static void add_face(Assembly *assembly, const size_t *corners, size_t count) {
  for (size_t i = 0; assembly->is_wireframe && i < count; i++)
    add_edge(assembly, corners[i], corners[(i + 1) % count]);
  for (size_t i = 0; !assembly->is_wireframe && i + 2 < count; i++)
    add_shape(assembly, SHAPE_TRIANGLE, (size_t[]){corners[i], corners[i + 1], corners[count - 1]});
}

static void add_polygon(Assembly *assembly, size_t length) {
  for (size_t i = 0; assembly->is_wireframe && length > 2 && i < length; i++)
    add_edge(assembly, i, (i + 1) % length);
  for (size_t i = 1; !assembly->is_wireframe && i + 1 < length; i++)
    add_shape(assembly, SHAPE_TRIANGLE, (size_t[]){i, i + 1, 0});
}

/* Vertices left over at the end draw nothing. */
static void assemble(Assembly *assembly) {
  static const struct {
    size_t corners, stride;
  } steps[PRIMITIVE_COUNT] = {
      [POINTS] = {1, 1},       [LINES] = {2, 2},     [LINE_STRIP] = {2, 1},
      [LINE_LOOP] = {2, 1},    [TRIANGLES] = {3, 3}, [TRIANGLE_STRIP] = {3, 1},
      [TRIANGLE_FAN] = {3, 1}, [QUADS] = {4, 4},     [QUAD_STRIP] = {4, 2},
  };
  Primitive primitive = assembly->submesh->primitive;
  size_t length = submesh_length(assembly->submesh);
  size_t count = steps[primitive].corners;
  assembly->count = 0;
  if (primitive == POLYGON)
    add_polygon(assembly, length);
  for (size_t i = 0; count && i + count <= length; i += steps[primitive].stride) {
    size_t corners[4] = {i, i + 1, i + 2, i + 3};
    if (primitive == TRIANGLE_FAN)
      corners[0] = 0;
    if (primitive == TRIANGLE_STRIP && i % 2)
      corners[0] = i + 1, corners[1] = i;
    if (primitive == QUAD_STRIP)
      corners[0] = i + 2, corners[1] = i, corners[2] = i + 1;
    if (count < 3)
      add_shape(assembly, (Shape)count, corners);
    else
      add_face(assembly, corners, count);
  }
  if (primitive == LINE_LOOP && length > 1)
    add_shape(assembly, SHAPE_LINE, (size_t[]){length - 1, 0});
}

static void decode_component(const Component *component, const uint8_t *vertex, double *values) {
  const uint8_t *bytes = vertex + component->offset;
  double *value = &values[component->slot];
  switch (component->storage) {
  case STORED_INT:
    *value = (int32_t)get_big_endian(bytes, 4);
    break;
  case STORED_UNSIGNED:
    *value = (double)get_big_endian(bytes, 4);
    break;
  case STORED_FLOAT:
    *value = stored_number(STORED_FLOAT, get_big_endian(bytes, 4));
    break;
  case STORED_DOUBLE:
    *value = stored_number(STORED_DOUBLE, get_big_endian(bytes, 8));
    break;
  case STORED_RGBA8:
    for (int i = 0; i < 4; i++)
      value[i] = bytes[i] / 255.0;
    break;
  case STORED_RGBA16:
    for (size_t i = 0; i < 4; i++)
      value[i] = (double)get_big_endian(bytes + 2 * i, 2) / 65535;
    break;
  case STORED_FLAG:
    break;
  }
}

static void decode_vertices(const Chunk *chunk, const Submesh *submesh, const VertexFormat *format,
                            double *values) {
  static const double defaults[VERTEX_BASE] = {0, 0, 0, 1, 1, 1, 1, 1};
  for (size_t i = 0; i < submesh->vertex_count; i++, values += format->layout.stride) {
    memcpy(values, defaults, sizeof defaults);
    for (int k = 0; k < format->count; k++)
      decode_component(&format->components[k], chunk->bytes + submesh->vertices + i * format->size,
                       values);
    for (double *colour = values + VERTEX_COLOUR; colour < values + VERTEX_BASE; colour++)
      *colour = *colour > 0 ? MIN(*colour, 1) : 0;
  }
}

static bool add_submesh(DrawList *list, const Chunk *chunk, const Submesh *submesh,
                        bool is_wireframe, Error *error) {
  Assembly assembly = {chunk, submesh, is_wireframe};
  Shape shape = submesh->primitive == POINTS                     ? SHAPE_POINT
                : submesh->primitive < TRIANGLES || is_wireframe ? SHAPE_LINE
                                                                 : SHAPE_TRIANGLE;
  VertexFormat format;
  vertex_format(&submesh->declaration, &format);
  assemble(&assembly);
  if (!assembly.count)
    return true;
  if (!draw_list_extend(list, shape, &format.layout, submesh->vertex_count, assembly.count,
                        &assembly.room, error))
    return false;
  decode_vertices(chunk, submesh, &format, assembly.room.values);
  assemble(&assembly);
  return true;
}

/* From the front, keeping its proportions, with a small margin. */
static void frame_whole(DrawList *list, double aspect) {
  Box box = draw_list_bounds(list);
  if (box_is_empty(box) ||
      (vec3_largest(box.high) <= 1 && vec3_largest(vec3_scale(box.low, -1)) <= 1))
    return;
  Vec3 centre = box_centre(box);
  Vec3 half = vec3_combine(0.5, box.high, -0.5, box.low);
  double reach = MAX(half.x / aspect, half.y);
  double scale = reach > 0 ? 0.9 / reach : 1;
  double depth = -0.5 / MAX(half.z, 1 / scale);
  Vec3 x = {scale / aspect};
  Vec3 y = {0, scale};
  Vec3 z = {0, 0, depth};
  Matrix matrix =
      matrix_from_axes(x, y, z, (Vec3){-x.x * centre.x, -y.y * centre.y, -z.z * centre.z});
  list->views.items[0] = view_of_matrix(&matrix);
}

/* Counting takes a while, and a byte of a chunk makes at most three shapes. */
static bool check_size(const Holos *holos, Error *error) {
  size_t shapes = 0;
  if (holos->chunks.count <= LIMIT_PRIMITIVES / 3)
    return true;
  ARRAY_EACH (call, &holos->calls) {
    Chunk chunk;
    holos_chunk(holos, call, &chunk);
    for (size_t i = 0; i < chunk.count; i++) {
      Assembly assembly = {&chunk, &chunk.submeshes[i], call->is_wireframe};
      assemble(&assembly);
      if (!draw_list_check_size(0, shapes += assembly.count, error))
        return false;
    }
  }
  return true;
}

bool holos_to_draw_list(const Holos *holos, double aspect, DrawList *list, Error *error) {
  Matrix identity = matrix_identity();
  View clip_space = view_of_matrix(&identity);
  bool ok = check_size(holos, error) && draw_list_set_view(list, &clip_space, error);
  size_t view = 0;
  ARRAY_EACH (call, &holos->calls) {
    Chunk chunk;
    holos_chunk(holos, call, &chunk);
    if (ok && call->view != view)
      ok = draw_list_set_view(list, &holos->views.items[view = call->view], error);
    for (size_t i = 0; ok && i < chunk.count; i++)
      ok = add_submesh(list, &chunk, &chunk.submeshes[i], call->is_wireframe, error);
  }
  if (ok && !holos->views.count)
    frame_whole(list, aspect);
  return ok;
}
