/* What each ray of a scene hits, as a table or as JSON. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"
#include "geometry/scene/intersect.h"

static const char table_head[] =
    "ray   hit        t              distance       instance  geometry  primitive face   point\n";

typedef struct {
  const Scene *scene;
  bool as_json;
  TextOutput out;
  size_t rays; /* written so far */
} Tracer;

static double without_negative_zero(double value) {
  return value + 0.0;
}

static NumberText json_number_text(double value) {
  return isfinite(value) ? number_text(without_negative_zero(value)) : (NumberText){"null"};
}

static const char *kind_name(Hit hit) {
  return hit.primitive->kind == NODE_STRIP ? "triangle" : "procedural";
}

static const char *face_name(Hit hit) {
  return hit.is_front ? "front" : "back";
}

static void put_json(Tracer *tracer, Hit hit, double distance, Vec3 point) {
  Printer *printer = &tracer->out.printer;
  print_to(printer, "%s\n  {\"ray\": %zu, \"hit\": %s", tracer->rays ? "," : "", tracer->rays,
           hit.primitive ? "true" : "false}");
  if (!hit.primitive)
    return;

  NumberText instance = hit.instance ? number_text(hit.instance->id) : (NumberText){"null"};
  print_to(printer, ", \"t\": %s, \"distance\": %s, \"point\": [%s, %s, %s], \"instance_id\": %s, ",
           json_number_text(hit.t).text, json_number_text(distance).text,
           json_number_text(point.x).text, json_number_text(point.y).text,
           json_number_text(point.z).text, instance.text);
  print_to(printer,
           "\"geometry_index\": %u, \"primitive_index\": %u, \"face\": \"%s\", \"kind\": \"%s\"}",
           hit.primitive->geometry_index, hit.primitive->primitive_index, face_name(hit),
           kind_name(hit));
}

static void put_row(Tracer *tracer, Hit hit, double distance, Vec3 point) {
  Printer *printer = &tracer->out.printer;
  if (!hit.primitive) {
    print_to(printer, "%-5zu miss\n", tracer->rays);
    return;
  }

  NumberText instance = hit.instance ? number_text(hit.instance->id) : (NumberText){"-"};
  print_to(printer, "%-5zu %-10s %-14.9g %-14.9g %-9s %-9u %-9u %-6s (%.9g, %.9g, %.9g)\n",
           tracer->rays, kind_name(hit), without_negative_zero(hit.t),
           without_negative_zero(distance), instance.text, hit.primitive->geometry_index,
           hit.primitive->primitive_index, face_name(hit), without_negative_zero(point.x),
           without_negative_zero(point.y), without_negative_zero(point.z));
}

static void trace_ray(Tracer *tracer, const SceneNode *node, const Matrix *matrix) {
  Ray ray = {.origin = matrix_move(matrix, node->points[RAY_ORIGIN]),
             .direction = matrix_turn(matrix, node->points[RAY_DIRECTION]),
             .min = node->points[RAY_RANGE].x,
             .max = node->points[RAY_RANGE].y};
  Hit hit = nearest_hit(tracer->scene->root, ray);
  double distance = hit.t * vec3_length(ray.direction);
  Vec3 point = vec3_combine(1, ray.origin, hit.t, ray.direction);

  if (tracer->as_json)
    put_json(tracer, hit, distance, point);
  else
    put_row(tracer, hit, distance, point);
  tracer->rays++;
}

static void trace_rays(Tracer *tracer, const SceneNode *node, const Matrix *matrix) {
  if (!node->has_rays)
    return;
  if (!text_output_drain(&tracer->out))
    return;

  if (node->kind == NODE_RAY) {
    trace_ray(tracer, node, matrix);
  } else if (node->kind == NODE_INSTANCE) {
    Matrix whole = matrix_multiply(matrix, &node->instance->to_world);
    trace_rays(tracer, node->children[0], &whole);
  } else {
    /* Rays are numbered in the order that they are written, however the boxes were regrouped. */
    const SceneNode *box = node->as_written ? node->as_written : node;
    for (size_t i = 0; i < box->count; i++)
      trace_rays(tracer, box->children[i], matrix);
  }
}

bool scene_save_trace(const Scene *scene, bool as_json, const char *path, Error *error) {
  Tracer tracer = {scene, as_json};
  bool ok = text_output_open(&tracer.out, path, error);

  print_to(&tracer.out.printer, "%s", as_json ? "[" : table_head);
  Matrix identity = matrix_identity();
  if (scene->root)
    trace_rays(&tracer, scene->root, &identity);
  if (as_json)
    print_to(&tracer.out.printer, "\n]\n");

  return text_output_finish(&tracer.out, ok);
}
