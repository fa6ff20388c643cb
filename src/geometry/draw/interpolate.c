/* Normals, texture coordinates and attributes, worked out only where a script asks for them. The
 * weights come from the shape's own vertices in homogeneous space, so clipping plays no part. */
#include "geometry/draw/screen.h"

typedef struct {
  const Batch *batch;
  const View *view;
  const double *vertices[3];
  Vec3 weights[3];  /* of each vertex, as a linear function of (x, y, 1) in clip space */
  bool is_mirrored; /* a triangle that runs clockwise as it is seen */
} Source;

static void weigh_line(const Screen *screen, const Vec3 ends[2], Source *source) {
  /* The line's direction on the screen, up to a factor. */
  double dx = ends[1].x * ends[0].z - ends[0].x * ends[1].z;
  double dy = ends[1].y * ends[0].z - ends[0].y * ends[1].z;
  bool is_steep = fabs(dy) * screen->height > fabs(dx) * screen->width;
  for (int i = 0; i < 2; i++) {
    Vec3 other = vec3_scale(ends[!i], i ? -1 : 1);
    source->weights[i] = is_steep ? (Vec3){0, -other.z, other.y} : (Vec3){-other.z, 0, other.x};
  }
}

static Source source_of(const Screen *screen, size_t shape) {
  const DrawList *list = screen->list;
  const Batch *batch = draw_list_batch_of(list, shape);
  Source source = {batch, &list->views.items[batch->view], .weights = {{0, 0, 1}}};
  Vec3 corners[3];
  for (unsigned i = 0; i < 3; i++) {
    double clip[4];
    source.vertices[i] = batch_vertex(
        list, batch,
        batch_indices(list, batch, shape - batch->first_shape)[MIN(i, batch->shape - 1)]);
    matrix_apply(&source.view->to_clip, source.vertices[i], clip);
    corners[i] = (Vec3){clip[0], clip[1], clip[3]};
  }
  if (batch->shape == SHAPE_LINE)
    weigh_line(screen, corners, &source);
  for (int i = 0; i < 3 && batch->shape == SHAPE_TRIANGLE; i++)
    source.weights[i] = vec3_cross(corners[(i + 1) % 3], corners[(i + 2) % 3]);
  source.is_mirrored = vec3_dot(source.weights[0], corners[0]) < 0;
  return source;
}

/* Snapping lets a pixel lie a little outside its shape, so the weights are kept from overshooting.
 */
static void weigh(const Source *source, Vec3 pixel, double weights[3]) {
  double sum = 0;
  double kept = 0;
  for (int i = 0; i < 3; i++)
    sum += weights[i] = vec3_dot(source->weights[i], pixel);
  for (int i = 0; i < 3; i++) {
    double weight = sum < 0 ? -weights[i] : weights[i];
    kept += weights[i] = weight > 0 ? weight : 0;
  }
  double scale = 1 / kept;
  for (int i = 0; i < 3; i++)
    weights[i] = isfinite(scale) && scale > 0 ? weights[i] * scale : 0;
}

static Vec3 unit_or_facing(Vec3 direction) {
  Vec3 unit = vec3_unit(direction);
  return vec3_dot(unit, unit) > 0.5 ? unit : (Vec3){0, 0, 1};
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
  weigh(source, pixel, weights);
  for (int i = 0; i < count; i++) {
    double a = vertices[0][at + i];
    double b = vertices[1][at + i];
    double c = vertices[2][at + i];
    values[i] = is_flat || (a == b && b == c) ? c : a + weights[1] * (b - a) + weights[2] * (c - a);
  }
  if (field != FIELD_NORMAL)
    return;
  Vec3 normal =
      unit_or_facing(matrix_turn(&source->view->to_eye, (Vec3){values[0], values[1], values[2]}));
  values[0] = normal.x, values[1] = normal.y, values[2] = normal.z;
}

void screen_interpolate(const Screen *screen, const Band *band, const Fragment *fragments,
                        Span span, Field field, Samples *samples) {
  fragments += band_offset(band, span);
  samples->present = (SpanMask){0};
  Source source = {0};
  double values[4] = {0};
  bool is_declared = false;
  for (int i = 0; i < span.count; i++) {
    if (!i || fragments[i].source != fragments[i - 1].source) {
      Vec3 rest = {0};
      is_declared = false;
      if (fragments[i].source) {
        source = source_of(screen, fragments[i].source - 1);
        is_declared = source.batch->layout.fields[field].count;
        if (field == FIELD_NORMAL && !is_declared)
          rest = face_normal(&source);
      }
      values[0] = rest.x, values[1] = rest.y, values[2] = rest.z, values[3] = 1;
    }
    Vec3 pixel = {((span.column + i) * band->grid.step + 0.5) * 2 / screen->width - 1,
                  1 - (span.row * band->grid.step + 0.5) * 2 / screen->height, 1};
    if (is_declared)
      interpolate(&source, field, pixel, values);
    if (is_declared || (fragments[i].source && field < FIELD_ATTRIBUTE))
      span_mask_add(&samples->present, i, 1);
    for (int plane = 0; plane < 4; plane++)
      if (samples->planes[plane])
        samples->planes[plane][i] = values[plane];
  }
}
