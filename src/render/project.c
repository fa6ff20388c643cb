#include "render/project.h"

#include "base/path.h"
#include "layer/kinds.h"
#include "mesh/fusion.h"

#include <stdlib.h>

bool project_parse(Project *project, Text *text, const ScriptSettings *settings, Error *error) {
  *project = (Project){.text = *text};
  *text = (Text){0};
  if (!load_script_parse(&project->script, &project->text, error)) return false;
  project->layers = (LayerSet){
      .width = project->script.width, .height = project->script.height, .settings = settings};
  project->script_path = path_resolve(project->text.path, project->script.script_path);
  return project->script_path || fail_memory(error);
}

Layer *project_open_resource(Project *project, const DeclaredResource *declared, Error *error) {
  char *path = path_resolve(project->text.path, declared->path);
  Layer *layer = NULL;
  if (path || fail_memory(error))
    layer = layers_add(&project->layers, declared->kind, declared->name, path, declared->path_place,
                       error);
  free(path);
  return layer;
}

/* A point that an edit has changed. */
typedef struct {
  const Layer *layer;
  uint32_t point;
  const MeshEdit *edit;
} Move;

typedef ARRAY(Move) Moves;

static bool apply_edit(const LayerSet *set, const MeshEdit *edit, Moves *moves, Error *error) {
  MeshPoint *points[2];
  for (int i = 0; i < 2; i++) {
    const Layer *layer = layers_at(set, i ? edit->second : edit->first);
    Mesh *mesh = layer_mesh(layer);
    if (!mesh->points.count)
      return fail_at(error, edit->place, "the mesh \"%s\" is empty, so it has no vertex to join",
                     layer->name);
    Move move = {layer, mesh_nearest_point(mesh, edit->x, edit->y), edit};
    points[i] = &mesh->points.items[move.point];
    if ((i || !edit->is_anchor) && !array_push(moves, move)) return fail_memory(error);
  }
  if (edit->is_anchor)
    mesh_anchor_point(points[0], points[1], edit->leaves_seam);
  else
    mesh_fuse_points(points[0], points[1], edit->leaves_seam);
  return true;
}

static size_t last_move_of(const Moves *moves, const Layer *layer, const MeshTriangle *triangle) {
  size_t i = moves->count;
  for (; i > 1; i--) {
    const Move *move = &moves->items[i - 1];
    const uint32_t *points = triangle->points;
    if (move->layer == layer &&
        (move->point == points[0] || move->point == points[1] || move->point == points[2]))
      break;
  }
  return i - 1;
}

/* Only when all edits are done, since a later one may turn a triangle back. */
static void warn_of_flips(const Layer *layer, const Moves *moves, const Reporter *reporter) {
  const Mesh *mesh = layer_mesh(layer);
  ARRAY_EACH (triangle, &mesh->triangles) {
    if (mesh_signed_area(mesh, triangle) >= 0) continue;
    Message warning;
    message_at(&warning, MESSAGE_WARNING,
               moves->items[last_move_of(moves, layer, triangle)].edit->place,
               "this edit flips triangle %td of the mesh \"%s\"; it is still drawn",
               triangle - mesh->triangles.items, layer->name);
    report(reporter, &warning);
  }
}

static bool edit_meshes(Project *project, const Reporter *reporter, Error *error) {
  Moves moves = {0};
  bool ok = true;
  ARRAY_EACH (edit, &project->script.edits)
    ok = ok && apply_edit(&project->layers, edit, &moves, error);
  ARRAY_EACH (layer, &project->layers.layers)
    if (ok && moves.count && (*layer)->kind == &mesh_layer) warn_of_flips(*layer, &moves, reporter);
  free(moves.items);
  return ok;
}

bool project_finish(Project *project, Error *error) {
  return edit_meshes(project, project->layers.settings->reporter, error) &&
         layers_finish(&project->layers, error);
}

bool project_load(Project *project, const char *path, const ScriptSettings *settings,
                  Error *error) {
  Text text;
  *project = (Project){0};
  if (!text_load(&text, path, error) || !project_parse(project, &text, settings, error))
    return false;
  ARRAY_EACH (declared, &project->script.declarations)
    if (!project_open_resource(project, declared, error)) return false;
  return project_finish(project, error);
}

ScriptOptions project_script(const Project *project) {
  return (ScriptOptions){.path = project->script_path,
                         .function = project->script.function,
                         .path_origin = project->script.script_place,
                         .function_origin = project->script.function_place,
                         .layers = &project->layers,
                         .settings = project->layers.settings};
}

void project_free(Project *project) {
  free(project->script_path);
  layers_free(&project->layers);
  load_script_free(&project->script);
  text_free(&project->text);
}
