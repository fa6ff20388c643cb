/* What each ray of a scene hits, as a table or as JSON. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"
#include "geometry/scene/intersect.h"

typedef struct {
  const Scene *scene;
  bool as_json;
  TextOutput out;
  size_t rays;
} Tracer;

static NumberText number(double value) {
  return isfinite(value) ? number_text(value + 0.0) : (NumberText){"null"};
}

static void put_json(Tracer *tracer, Ray ray, Hit hit, Vec3 point) {
  Printer *printer = &tracer->out.printer;
  print_to(printer, "%s\n  {\"ray\": %zu, \"hit\": %s", tracer->rays ? "," : "", tracer->rays,
           hit.primitive ? "true" : "false}");
  if (!hit.primitive)
    return;
  print_to(printer, ", \"t\": %s, \"distance\": %s, \"point\": [%s, %s, %s], \"instance_id\": %s, ",
           number(hit.t).text, number(hit.t * vec3_length(ray.direction)).text,
           number(point.x).text, number(point.y).text, number(point.z).text,
           number(hit.instance ? (double)hit.instance->id : NAN).text);
  print_to(printer,
           "\"geometry_index\": %u, \"primitive_index\": %u, \"face\": \"%s\", \"kind\": \"%s\"}",
           hit.primitive->geometry_index, hit.primitive->primitive_index,
           hit.is_front ? "front" : "back",
           hit.primitive->kind == NODE_STRIP ? "triangle" : "procedural");
}

static void put_row(Tracer *tracer, Ray ray, Hit hit, Vec3 point) {
  Printer *printer = &tracer->out.printer;
  if (!hit.primitive) {
    print_to(printer, "%-5zu miss\n", tracer->rays);
    return;
  }
  print_to(printer, "%-5zu %-10s %-14.9g %-14.9g %-9s %-9u %-9u %-6s (%.9g, %.9g, %.9g)\n",
           tracer->rays, hit.primitive->kind == NODE_STRIP ? "triangle" : "procedural", hit.t + 0.0,
           hit.t * vec3_length(ray.direction) + 0.0,
           hit.instance ? number(hit.instance->id).text : "-", hit.primitive->geometry_index,
           hit.primitive->primitive_index, hit.is_front ? "front" : "back", point.x + 0.0,
           point.y + 0.0, point.z + 0.0);
}

/* Rays are numbered in the order that they are written, however the boxes were regrouped. */
static void trace_rays(Tracer *tracer, const SceneNode *node, const Matrix *matrix) {
  if (!node->has_rays || !text_output_drain(&tracer->out))
    return;
  if (node->kind == NODE_RAY) {
    Ray ray = {matrix_move(matrix, node->points[0]), matrix_turn(matrix, node->points[1]),
               node->points[2].x, node->points[2].y};
    Hit hit = nearest_hit(tracer->scene->root, ray);
    (tracer->as_json ? put_json : put_row)(tracer, ray, hit,
                                           vec3_combine(1, ray.origin, hit.t, ray.direction));
    tracer->rays++;
    return;
  }
  Matrix whole =
      node->kind == NODE_INSTANCE ? matrix_multiply(matrix, &node->instance->to_world) : *matrix;
  if (node->kind == NODE_BOX && node->as_written)
    node = node->as_written;
  for (size_t i = 0; i < node->count; i++)
    trace_rays(tracer, node->children[i], &whole);
}

bool scene_save_trace(const Scene *scene, bool as_json, const char *path, Error *error) {
  Tracer tracer = {scene, as_json};
  bool ok = text_output_open(&tracer.out, path, error);
  Matrix identity = matrix_identity();
  print_to(&tracer.out.printer, "%s",
           as_json ? "["
                   : "ray   hit        t              distance       instance  geometry  primitive "
                     "face   point\n");
  if (scene->root)
    trace_rays(&tracer, scene->root, &identity);
  if (as_json)
    print_to(&tracer.out.printer, "\n]\n");
  return text_output_finish(&tracer.out, ok);
}
