/* The ten primitives as points, lines and triangles, as OpenGL 2.1 defines them. */
#include "geometry/holos/holos.h"

#include "base/limits.h"

#include <assert.h>
#include <string.h>

/* A submesh is assembled twice: to count its shapes, and then to write their indices. */
typedef struct {
  const Chunk *chunk;
  const Submesh *submesh;
  bool is_wireframe;
  size_t count;  /* of shapes so far */
  DrawRoom room; /* without indices while they are being counted */
} Assembly;

/* Takes positions in the submesh's order. */
static void add_shape(Assembly *assembly, Shape shape, const size_t *positions) {
  const DrawRoom *room = &assembly->room;
  if (room->indices) {
    uint32_t *indices = room->indices + assembly->count * shape;
    for (unsigned i = 0; i < shape; i++)
      indices[i] =
          room->first_vertex + submesh_vertex_at(assembly->chunk, assembly->submesh, positions[i]);
  }
  assembly->count++;
}

/* Strips and fans take no notice of edge flags. */
static bool heeds_edge_flags(const Submesh *submesh) {
  Primitive primitive = submesh->primitive;
  return submesh->declaration.codes[ELEMENT_EDGE] &&
         (primitive == TRIANGLES || primitive == QUADS || primitive == POLYGON);
}

static void add_edge(Assembly *assembly, size_t from, size_t to) {
  const Chunk *chunk = assembly->chunk;
  const Submesh *submesh = assembly->submesh;
  if (heeds_edge_flags(submesh)) {
    uint32_t vertex = submesh_vertex_at(chunk, submesh, from);
    if (!chunk->bytes[submesh->edge_flags + vertex])
      return;
  }
  add_shape(assembly, SHAPE_LINE, (size_t[]){from, to});
}

static void add_face(Assembly *assembly, const size_t *corners, size_t count) {
  if (assembly->is_wireframe) {
    for (size_t i = 0; i < count; i++)
      add_edge(assembly, corners[i], corners[(i + 1) % count]);
    return;
  }

  /* The last corner is the one that gives integer attributes, so every triangle ends with it. */
  for (size_t i = 0; i + 2 < count; i++)
    add_shape(assembly, SHAPE_TRIANGLE, (size_t[]){corners[i], corners[i + 1], corners[count - 1]});
}

static void add_polygon(Assembly *assembly, size_t length) {
  if (length < 3)
    return;

  if (assembly->is_wireframe) {
    for (size_t i = 0; i < length; i++)
      add_edge(assembly, i, (i + 1) % length);
    return;
  }

  /* In a polygon it is the first corner that gives integer attributes. */
  for (size_t i = 1; i + 1 < length; i++)
    add_shape(assembly, SHAPE_TRIANGLE, (size_t[]){i, i + 1, 0});
}

/* The corners of the point, line or face that starts at `start`, in the order of its winding. */
static void find_corners(Primitive primitive, size_t start, size_t corners[4]) {
  for (size_t i = 0; i < 4; i++)
    corners[i] = start + i;

  if (primitive == TRIANGLE_FAN) {
    corners[0] = 0;
  } else if (primitive == TRIANGLE_STRIP && start % 2) {
    corners[0] = start + 1;
    corners[1] = start;
  } else if (primitive == QUAD_STRIP) {
    corners[0] = start + 2;
    corners[1] = start;
    corners[2] = start + 1;
  }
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
  assembly->count = 0;
  if (primitive == POLYGON) {
    add_polygon(assembly, length);
    return;
  }

  size_t count = steps[primitive].corners;
  for (size_t start = 0; start + count <= length; start += steps[primitive].stride) {
    size_t corners[4];
    find_corners(primitive, start, corners);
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
  /* z is 0, w is 1, and the colour is opaque white. */
  static const double defaults[VERTEX_BASE] = {0, 0, 0, 1, 1, 1, 1, 1};
  for (size_t i = 0; i < submesh->vertex_count; i++) {
    const uint8_t *stored = chunk->bytes + submesh->vertices + i * format->size;
    double *vertex = values + i * format->layout.stride;
    memcpy(vertex, defaults, sizeof defaults);
    for (int k = 0; k < format->count; k++)
      decode_component(&format->components[k], stored, vertex);

    /* NaN becomes 0. */
    for (int k = VERTEX_COLOUR; k < VERTEX_BASE; k++)
      vertex[k] = vertex[k] > 0 ? MIN(vertex[k], 1) : 0;
  }
}

static Shape shape_of(Primitive primitive, bool is_wireframe) {
  if (primitive == POINTS)
    return SHAPE_POINT;
  return primitive < TRIANGLES || is_wireframe ? SHAPE_LINE : SHAPE_TRIANGLE;
}

static size_t count_shapes(const Chunk *chunk, const Submesh *submesh, bool is_wireframe) {
  Assembly assembly = {.chunk = chunk, .submesh = submesh, .is_wireframe = is_wireframe};
  assemble(&assembly);
  return assembly.count;
}

static bool add_submesh(DrawList *list, const Chunk *chunk, const Submesh *submesh,
                        bool is_wireframe, Error *error) {
  size_t shapes = count_shapes(chunk, submesh, is_wireframe);
  if (!shapes)
    return true;

  VertexFormat format;
  vertex_format(&submesh->declaration, &format);
  Assembly assembly = {.chunk = chunk, .submesh = submesh, .is_wireframe = is_wireframe};
  if (!draw_list_extend(list, shape_of(submesh->primitive, is_wireframe), &format.layout,
                        submesh->vertex_count, shapes, &assembly.room, error))
    return false;

  decode_vertices(chunk, submesh, &format, assembly.room.values);
  assemble(&assembly);
  assert(assembly.count == shapes);
  return true;
}

static bool add_call(DrawList *list, const Holos *holos, const HolosCall *call, Error *error) {
  Chunk chunk;
  holos_chunk(holos, call, &chunk);
  for (size_t i = 0; i < chunk.count; i++)
    if (!add_submesh(list, &chunk, &chunk.submeshes[i], call->is_wireframe, error))
      return false;
  return true;
}

static bool is_in_clip_space(Box box) {
  return vec3_largest(box.high) <= 1 && vec3_largest(vec3_scale(box.low, -1)) <= 1;
}

/* From the front, keeping its proportions. */
static void frame_whole(DrawList *list, double aspect) {
  /* How much of clip space it fills: a small margin, and well clear of the near and far planes. */
  static const double picture_filled = 0.9;
  static const double depth_filled = 0.5;

  Box box = draw_list_bounds(list);
  if (box_is_empty(box) || is_in_clip_space(box))
    return;

  Vec3 centre = box_centre(box);
  Vec3 half = vec3_combine(0.5, box.high, -0.5, box.low);
  double reach = MAX(half.x / aspect, half.y);
  double scale = reach > 0 ? picture_filled / reach : 1;
  double depth = -depth_filled / MAX(half.z, 1 / scale);

  Vec3 x = {scale / aspect};
  Vec3 y = {0, scale};
  Vec3 z = {0, 0, depth};
  Vec3 origin = {-x.x * centre.x, -y.y * centre.y, -z.z * centre.z};
  Matrix matrix = matrix_from_axes(x, y, z, origin);
  list->views.items[0] = view_of_matrix(&matrix);
}

/* Refuses too many shapes before memory is spent on them. */
static bool check_size(const Holos *holos, Error *error) {
  /* Counting takes a while, so it is left out where the chunks are too small to matter. */
  enum { MOST_SHAPES_PER_BYTE = 3 };
  if (holos->chunks.count <= LIMIT_PRIMITIVES / MOST_SHAPES_PER_BYTE)
    return true;

  size_t shapes = 0;
  ARRAY_EACH (call, &holos->calls) {
    Chunk chunk;
    holos_chunk(holos, call, &chunk);
    for (size_t i = 0; i < chunk.count; i++) {
      shapes += count_shapes(&chunk, &chunk.submeshes[i], call->is_wireframe);
      if (!draw_list_check_size(0, shapes, error))
        return false;
    }
  }
  return true;
}

bool holos_to_draw_list(const Holos *holos, double aspect, DrawList *list, Error *error) {
  assert(!list->views.count);
  if (!check_size(holos, error))
    return false;

  Matrix identity = matrix_identity();
  View clip_space = view_of_matrix(&identity);
  if (!draw_list_set_view(list, &clip_space, error))
    return false;

  size_t view = 0;
  ARRAY_EACH (call, &holos->calls) {
    if (call->view != view) {
      view = call->view;
      if (!draw_list_set_view(list, &holos->views.items[view], error))
        return false;
    }
    if (!add_call(list, holos, call, error))
      return false;
  }

  bool is_chunk_file = !holos->views.count;
  if (is_chunk_file)
    frame_whole(list, aspect);
  return true;
}
