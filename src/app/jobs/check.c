#include "app/jobs/check.h"

#include "app/jobs/identify.h"
#include "app/jobs/scene.h"
#include "geometry/mesh/validation.h"
#include "image/png/png_reader.h"
#include "language/palette/palette.h"
#include "render/project/project.h"
#include "render/resources/kinds.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const ScriptSettings *settings;
  Verdict *verdict;
  Error error;
} Check;

static bool report_unless(bool ok, Check *check) {
  if (!ok)
    report(check->settings->reporter, &check->error);
  return ok;
}

#define conclude(check, ...)                                                                       \
  snprintf((check)->verdict->text, sizeof(check)->verdict->text, __VA_ARGS__)

static bool check_mesh(Check *check, const Text *text) {
  Mesh mesh;
  MeshValidation validation = {.text = text, .reporter = check->settings->reporter};
  if (!report_unless(mesh_validate(&mesh, &validation, &check->error), check))
    return false;
  conclude(check, "a mesh of %zu point%s and %zu triangle%s", mesh.points.count,
           plural(mesh.points.count), mesh.triangles.count, plural(mesh.triangles.count));
  mesh_free(&mesh);
  if (!validation.repairable)
    return !validation.faults;
  Message note;
  message_set(&note, MESSAGE_NOTE, text->path,
              "\"lilac convert --repair IN OUT\" can mend %zu of the %zu fault%s",
              validation.repairable, validation.faults, plural(validation.faults));
  if (validation.repairable < validation.faults)
    message_append(&note, ", once you have mended the rest");
  report(validation.reporter, &note);
  return false;
}

static bool check_palette(Check *check, const Text *text) {
  Palette palette;
  if (!report_unless(palette_parse(&palette, text, &check->error), check))
    return false;
  conclude(check, "a palette of %zu colour%s", palette.entries.count,
           plural(palette.entries.count));
  palette_free(&palette);
  return true;
}

static bool check_png(Check *check, const char *path, Place origin) {
  PngHeader header;
  bool ok = png_verify(path, &header, &check->error);
  if (ok)
    conclude(check, "a PNG image of %d x %d", header.width, header.height);
  else
    message_attribute(&check->error, origin);
  return report_unless(ok, check);
}

static bool check_resource(Check *check, Project *project, const DeclaredResource *declared) {
  const Resource *resource = project_open_resource(project, declared, &check->error);
  if (resource)
    return !(resource->kind->ending && resource->fills_in_order) ||
           check_png(check, resource->path, resource->origin);
  /* Opening gave only a mesh's first fault, with the mesh's own path. */
  Text text = {0};
  Error ignored;
  bool is_listed = declared->kind == &mesh_resource &&
                   strcmp(check->error.path, project->text.path) != 0 &&
                   text_load(&text, check->error.path, &ignored) && !check_mesh(check, &text);
  text_free(&text);
  return !is_listed && report_unless(false, check);
}

static bool check_script(Check *check, const Project *project, bool has_resources) {
  if (!has_resources) {
    Text text;
    bool ok = text_load(&text, project->script_path, &check->error) &&
              sandbox_compile(&text, NULL, &check->error);
    text_free(&text);
    if (!ok)
      message_attribute(&check->error, project->script.script_place);
    return report_unless(ok, check);
  }
  ScriptOptions options = project_script(project);
  Script *script = script_start(&options, &check->error);
  bool ok = script != NULL;
  script_free(script);
  return report_unless(ok, check);
}

static bool check_project(Check *check, Project *project) {
  bool ok = true;
  ARRAY_EACH (declared, &project->script.declarations)
    ok &= check_resource(check, project, declared);
  ok = ok && report_unless(project_finish(project, &check->error), check);
  ok &= check_script(check, project, ok);
  size_t count = project->resources.resources.count;
  conclude(check, "a load script of %d x %d with %zu resource%s", project->resources.width,
           project->resources.height, count, plural(count));
  return ok;
}

static bool check_load_script(Check *check, Text *text) {
  Project project;
  bool ok = report_unless(project_parse(&project, text, check->settings, &check->error), check) &&
            check_project(check, &project);
  project_free(&project);
  return ok;
}

static bool check_holos(Check *check, const InputFile *file) {
  Holos holos;
  bool ok = file_load_holos(
      file, &(HolosTarget){DEFAULT_DRAWING_SIDE, DEFAULT_DRAWING_SIDE, check->settings}, &holos,
      &check->error);
  size_t count = holos.calls.count;
  if (file->kind == FILE_CHUNKS)
    conclude(check, "a file of %zu mesh chunk%s", count, plural(count));
  else
    conclude(check, "a holos script of %zu drawing call%s", count, plural(count));
  holos_free(&holos);
  return report_unless(ok, check);
}

/* A render script needs its load script to run, and a module would do nothing. */
static bool check_lua(Check *check, const InputFile *file) {
  /* The constant "holos": the tag of a short string, and its length as Lua 5.4 writes it. */
  static const char name[] = "\x04\x86holos";
  Bytes code = {0};
  bool ok = report_unless(sandbox_compile(&file->text, &code, &check->error), check);
  bool uses_holos = ok && memmem(code.items, code.count, name, strlen(name));
  free(code.items);
  return uses_holos ? check_holos(check, file) : ok;
}

Verdict scene_verdict(uint64_t primitives) {
  Verdict verdict;
  snprintf(verdict.text, sizeof verdict.text, "a scene of %llu primitive%s",
           (unsigned long long)primitives, plural(primitives));
  return verdict;
}

static bool check_scene(Check *check, const Text *text) {
  uint64_t primitives = 0;
  bool ok = scene_job_run(&(SceneJob){.options.reporter = check->settings->reporter}, text,
                          &primitives, &check->error);
  *check->verdict = scene_verdict(primitives);
  return report_unless(ok, check);
}

static bool check_identified(Check *check, InputFile *file) {
  conclude(check, "%s", file_kind_noun(file->kind));
  switch (file->kind) {
  case FILE_PNG:
    return check_png(check, file->path, (Place){0});
  case FILE_LOAD_SCRIPT:
    return check_load_script(check, &file->text);
  case FILE_MESH:
    return check_mesh(check, &file->text);
  case FILE_PALETTE:
    return check_palette(check, &file->text);
  case FILE_LUA:
    return check_lua(check, file);
  case FILE_SCENE:
    return check_scene(check, &file->text);
  case FILE_CHUNKS:
    return check_holos(check, file);
  }
  return false;
}

bool file_check(const char *path, const ScriptSettings *settings, Verdict *verdict) {
  Check check = {.settings = settings, .verdict = verdict};
  InputFile file;
  bool ok = report_unless(file_identify(&file, path, &check.error), &check) &&
            check_identified(&check, &file);
  text_free(&file.text);
  return ok;
}
