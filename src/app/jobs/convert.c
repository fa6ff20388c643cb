#include "app/jobs/convert.h"

#include "app/jobs/identify.h"
#include "app/jobs/scene.h"
#include "base/output.h"
#include "geometry/draw/obj.h"
#include "geometry/mesh/repair.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>

bool convert_check_ending(const char *output_path, Error *error) {
  FileKind kind;
  return scene_format_of_path(output_path) != SCENE_VERIFY ||
         (file_kind_by_ending(output_path, &kind) &&
          (kind == FILE_MESH || kind == FILE_CHUNKS || kind == FILE_LUA)) ||
         fail(error, NULL, "the format comes from the ending of \"%s\", which must be %s",
              output_path, CONVERT_ENDINGS);
}

static void note_losses(const Mesh *mesh, const Annotations *annotations, const char *path,
                        const Reporter *reporter) {
  Message note;
  if (annotations->count) {
    message_set(&note, MESSAGE_NOTE, path, "%s",
                mesh->syntax == MESH_JSON
                    ? "other properties are left out, since Shastina has no place for them"
                    : "comments are left out, since JSON has no place for them");
    report(reporter, &note);
  }
}

static bool convert_mesh(const Text *text, const char *output_path, const ConvertOptions *options,
                         Error *error) {
  MeshSyntax syntax;
  if (!mesh_require_syntax(output_path, &syntax, error))
    return false;
  Mesh mesh;
  Annotations annotations = {0};
  MeshValidation validation = {.text = text};
  bool ok =
      mesh_validate(&mesh, &validation, error) &&
      mesh_validation_accept(&validation, options->repair, error) &&
      mesh_collect_annotations(&mesh, text, &annotations, error) &&
      (!validation.faults || mesh_repair(&mesh, &validation, options->settings->reporter, error)) &&
      mesh_save(&mesh, syntax, syntax == mesh.syntax ? &annotations : NULL, output_path, error);
  if (ok && syntax != mesh.syntax)
    note_losses(&mesh, &annotations, text->path, options->settings->reporter);
  free(annotations.items);
  mesh_free(&mesh);
  return ok;
}

static bool save_holos(const Holos *holos, const char *path, Error *error) {
  FileKind kind;
  if (file_kind_by_ending(path, &kind))
    return (kind == FILE_LUA ? holos_save_script : holos_save_chunks)(holos, path, error);
  DrawList list = {0};
  bool ok = holos_to_draw_list(holos, 1, &list, error) && draw_list_save_obj(&list, path, error);
  draw_list_free(&list);
  return ok;
}

static void note_lost_views(const Holos *holos, const char *path, const Reporter *reporter) {
  bool has_any = holos->views.count > 1;
  ARRAY_EACH (call, &holos->calls)
    has_any |= call->is_wireframe;
  Message note;
  message_set(&note, MESSAGE_NOTE, path,
              "only the meshes are written, without the script's view or wireframe setting");
  if (has_any)
    report(reporter, &note);
}

/* A script's own text cannot be had back from what it draws, so no input may be replaced. */
static bool convert_holos(const InputFile *file, const char *output_path,
                          const ScriptSettings *settings, Error *error) {
  if (path_has_ending(output_path, ".lmesh") || scene_format_of_path(output_path) == SCENE_BVH)
    return fail(error, output_path, "%s can be written only as .mesh, .lua or .obj",
                file_kind_noun(file->kind));
  Holos holos;
  bool ok =
      file_load_holos(file, &(HolosTarget){DEFAULT_DRAWING_SIDE, DEFAULT_DRAWING_SIDE, settings},
                      &holos, error) &&
      output_spares_inputs(output_path, &holos.inputs, error) &&
      save_holos(&holos, output_path, error);
  if (ok)
    note_lost_views(&holos, file->path, settings->reporter);
  holos_free(&holos);
  return ok;
}

static bool convert_scene(const Text *text, const char *output_path, const Reporter *reporter,
                          Error *error) {
  SceneJob job = {{.reporter = reporter}, scene_format_of_path(output_path), output_path};
  uint64_t primitives;
  if (job.format == SCENE_VERIFY)
    return fail(error, output_path, "a scene can be written only as .json (a BVH) or .obj");
  return scene_job_run(&job, text, &primitives, error);
}

bool file_convert(const char *input_path, const char *output_path, const ConvertOptions *options,
                  Error *error) {
  InputFile file;
  bool ok = file_identify(&file, input_path, error);
  if (ok && file.kind == FILE_MESH)
    ok = convert_mesh(&file.text, output_path, options, error);
  else if (ok && file.kind == FILE_SCENE)
    ok = convert_scene(&file.text, output_path, options->settings->reporter, error);
  else if (ok && file_may_be_holos(&file))
    ok = convert_holos(&file, output_path, options->settings, error);
  else if (ok)
    ok =
        fail(error, input_path, "this is %s, which has no other format", file_kind_noun(file.kind));
  text_free(&file.text);
  return ok;
}
