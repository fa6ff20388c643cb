/* Normals, texture coordinates and attributes, worked out only where a script asks for them.
 *
 * The weights come from the shape's own vertices in homogeneous space, so clipping plays no part:
 * Olano and Greer, "Triangle scan conversion using 2D homogeneous coordinates" (1997). */
#include "geometry/draw/screen.h"

#include <assert.h>

/* The shape of the draw list that a fragment came from. */
typedef struct {
  const Batch *batch;
  const View *view;
  const double *vertices[3]; /* a point or line repeats its last */
  Vec3 weights[3];           /* of each vertex, as a linear function of (x, y, 1) in clip space */
  bool is_mirrored;          /* a triangle that runs clockwise as it is seen */
} Source;

/* `ends` are (x, y, w) in clip space. The weights vary along the longer axis only. */
static void weigh_line(const Screen *screen, const Vec3 ends[2], Source *source) {
  /* The line's direction on the screen, up to a factor. */
  double dx = ends[1].x * ends[0].z - ends[0].x * ends[1].z;
  double dy = ends[1].y * ends[0].z - ends[0].y * ends[1].z;
  bool is_steep = fabs(dy) * screen->height > fabs(dx) * screen->width;

  for (int i = 0; i < 2; i++) {
    Vec3 other = vec3_scale(ends[1 - i], i ? -1 : 1);
    source->weights[i] = is_steep ? (Vec3){0, -other.z, other.y} : (Vec3){-other.z, 0, other.x};
  }
}

static Source source_of(const Screen *screen, size_t shape) {
  const DrawList *list = screen->list;
  const Batch *batch = draw_list_batch_of(list, shape);
  const uint32_t *indices = batch_indices(list, batch, shape - batch->first_shape);
  Source source = {.batch = batch, .view = &list->views.items[batch->view]};

  Vec3 corners[3];
  for (unsigned i = 0; i < 3; i++) {
    source.vertices[i] = batch_vertex(list, batch, indices[MIN(i, batch->shape - 1)]);
    double clip[4];
    matrix_apply(&source.view->to_clip, source.vertices[i], clip);
    corners[i] = (Vec3){clip[0], clip[1], clip[3]};
  }

  switch (batch->shape) {
  case SHAPE_POINT:
    source.weights[0] = (Vec3){0, 0, 1};
    break;
  case SHAPE_LINE:
    weigh_line(screen, corners, &source);
    break;
  case SHAPE_TRIANGLE:
    for (int i = 0; i < 3; i++)
      source.weights[i] = vec3_cross(corners[(i + 1) % 3], corners[(i + 2) % 3]);
    break;
  }
  source.is_mirrored = vec3_dot(source.weights[0], corners[0]) < 0;
  return source;
}

/* Snapping lets a pixel lie a little outside its shape, so weights are kept from overshooting. */
static void weigh_pixel(const Source *source, Vec3 pixel, double weights[3]) {
  double sum = 0;
  for (int i = 0; i < 3; i++) {
    weights[i] = vec3_dot(source->weights[i], pixel);
    sum += weights[i];
  }

  double kept = 0;
  for (int i = 0; i < 3; i++) {
    double weight = sum < 0 ? -weights[i] : weights[i];
    weights[i] = weight > 0 ? weight : 0;
    kept += weights[i];
  }

  double scale = 1 / kept;
  for (int i = 0; i < 3; i++)
    weights[i] = isfinite(scale) && scale > 0 ? weights[i] * scale : 0;
}

static Vec3 unit_or_facing(Vec3 direction) {
  Vec3 unit = vec3_unit(direction);
  bool has_length = vec3_dot(unit, unit) > 0.5; /* 1, unless there was no direction */
  return has_length ? unit : (Vec3){0, 0, 1};
}

static void store_vec3(double values[3], Vec3 vector) {
  values[0] = vector.x;
  values[1] = vector.y;
  values[2] = vector.z;
}

/* On the side that is seen. */
static Vec3 face_normal(const Source *source) {
  Vec3 corners[3];
  for (int i = 0; i < 3; i++) {
    vertex_position(source->vertices[i], &corners[i]);
    corners[i] = matrix_turn(&source->view->to_eye, corners[i]);
    if (source->view->is_left_handed)
      corners[i].z = -corners[i].z;
  }

  Vec3 normal =
      vec3_cross(vec3_subtract(corners[1], corners[0]), vec3_subtract(corners[2], corners[0]));
  return unit_or_facing(vec3_scale(normal, source->is_mirrored ? -1 : 1));
}

static void interpolate(const Source *source, Field field, Vec3 pixel, double values[4]) {
  const double *const *vertices = source->vertices;
  int at = source->batch->layout.fields[field].at;
  int count = source->batch->layout.fields[field].count;
  bool is_flat = source->batch->layout.fields[field].is_integer;
  double weights[3];
  weigh_pixel(source, pixel, weights);

  for (int i = 0; i < count; i++) {
    double a = vertices[0][at + i];
    double b = vertices[1][at + i];
    double c = vertices[2][at + i];
    if (is_flat || (a == b && b == c))
      values[i] = c;
    else
      values[i] = a + weights[1] * (b - a) + weights[2] * (c - a);
  }

  if (field == FIELD_NORMAL) {
    Vec3 normal = matrix_turn(&source->view->to_eye, vec3_of(values));
    store_vec3(values, unit_or_facing(normal));
  }
}

/* A field along a run of pixels that show one shape, or none. */
typedef struct {
  Source source;
  bool is_declared; /* in the shape's layout, so that it is interpolated */
  bool is_present;
  double values[4]; /* those that are not interpolated stay as they start */
} Run;

static void start_run(Run *run, const Screen *screen, const Fragment *fragment, Field field) {
  run->is_declared = false;
  run->is_present = false;
  store_vec3(run->values, (Vec3){0});
  run->values[3] = 1;
  if (!fragment->source)
    return;

  run->source = source_of(screen, fragment->source - 1);
  run->is_declared = run->source.batch->layout.fields[field].count > 0;
  run->is_present = run->is_declared || field < FIELD_ATTRIBUTE;
  if (field == FIELD_NORMAL && !run->is_declared)
    store_vec3(run->values, face_normal(&run->source));
}

/* As (x, y, 1) in clip space. */
static Vec3 pixel_centre(const Screen *screen, int x, int y) {
  return (Vec3){(x + 0.5) * 2 / screen->width - 1, 1 - (y + 0.5) * 2 / screen->height, 1};
}

void screen_interpolate(const Screen *screen, const Band *band, const Fragment *fragments,
                        Span span, Field field, Samples *samples) {
  assert(field < FIELD_COUNT);
  assert(span.count <= SPAN_PIXELS);
  fragments += band_offset(band, span);
  samples->present = (SpanMask){0};

  int step = band->grid.step;
  Run run = {0};
  for (int i = 0; i < span.count; i++) {
    if (i == 0 || fragments[i].source != fragments[i - 1].source)
      start_run(&run, screen, &fragments[i], field);
    if (run.is_declared) {
      Vec3 pixel = pixel_centre(screen, (span.column + i) * step, span.row * step);
      interpolate(&run.source, field, pixel, run.values);
    }

    if (run.is_present)
      span_mask_add(&samples->present, i, 1);
    for (int plane = 0; plane < 4; plane++)
      if (samples->planes[plane])
        samples->planes[plane][i] = run.values[plane];
  }
}
