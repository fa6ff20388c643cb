#include "app/jobs/art_outputs.h"

#include "base/built_in.h"
#include "base/number_text.h"
#include "form/surface/fit_mesh.h"
#include "geometry/mesh/write.h"
#include "render/pipeline/map_picture.h"
#include "render/pipeline/shading.h"

#include <stdlib.h>

static bool write_picture(const Figure *figure, const Picture *picture, Output *output,
                          Error *error) {
  return (figure->options.is_raw ? pipeline_write_raw : pipeline_write_png)(picture, output, error);
}

static bool run_script(const Figure *figure, const BuiltInFile *script, ScriptSettings settings,
                       Output *output, Error *error) {
  RenderOptions options = {.preview = figure->options.preview,
                           .depth = figure->options.depth,
                           .engine = ENGINE_VECTOR,
                           .script = settings};
  Text text = {0};
  Shading shading = {0};
  bool ok =
      built_in_text(&text, script, error) &&
      shading_start(&shading,
                    &(ScriptOptions){text.path, "render", &text, .resources = &figure->resources,
                                     .settings = &options.script},
                    &options, error) &&
      write_picture(figure, &shading.picture, output, error);
  shading_free(&shading);
  text_free(&text);
  return ok;
}

bool figure_write_flat(const Figure *figure, Output *output, Error *error) {
  return run_script(figure, built_in_file(built_in_scripts, "lua/flat.lua"), (ScriptSettings){0},
                    output, error);
}

bool figure_write_lit(const Figure *figure, const Look *look, Output *output,
                      const Reporter *reporter, Error *error) {
  NumberText azimuth = number_text(look->azimuth);
  NumberText elevation = number_text(look->elevation);
  char path[64];
  char light[16];
  char ambient[16];
  snprintf(path, sizeof path, "lua/looks/%s.lua", look->name);
  snprintf(light, sizeof light, "#%06x", (unsigned)look->light_colour);
  snprintf(ambient, sizeof ambient, "#%06x", (unsigned)look->ambient_colour);
  Parameter parameters[] = {{"azimuth", azimuth.text},
                            {"elevation", elevation.text},
                            {"light_color", light},
                            {"ambient_color", ambient}};
  const BuiltInFile *script = built_in_file(built_in_scripts, path);
  return script
             ? run_script(figure, script,
                          (ScriptSettings){parameters, COUNT_OF(parameters), .reporter = reporter},
                          output, error)
             : fail(error, NULL, "the look must be one of %s, not \"%s\"", LOOK_NAMES, look->name);
}

bool figure_write_map(const Figure *figure, Output *output, const Reporter *reporter,
                      Error *error) {
  NormalMap map = {&figure->surface,      &figure->cover,
                   figure_art(figure),    figure->options.is_directx,
                   figure->options.depth, MAX(figure->options.preview, 1)};
  Picture picture = normal_map_picture(&map, &figure->resources, reporter);
  return write_picture(figure, &picture, output, error);
}

static bool write_mesh(const Figure *figure, MeshSyntax syntax, int most_triangles, Output *output,
                       const Reporter *reporter, Error *error) {
  Mesh mesh;
  Bytes text = {0};
  bool ok = (fit_mesh(&mesh, &figure->surface, most_triangles, syntax, reporter, error) &&
             mesh_format(&mesh, syntax, NULL, &text, error)) ||
            fail_in(error, figure_art(figure)->path);
  ok = ok && output_write(output, text.items, text.count, error);
  mesh_free(&mesh);
  free(text.items);
  return ok;
}

/* With no look, it inflates. */
static bool make_file(const char *art_path, const char *path, FigureOptions options,
                      const Look *look, int most_triangles, Error *error) {
  Stage loading;
  Stage writing;
  const Reporter *reporter = stage_begin(&writing, options.inflate.reporter, 0.7, 1);
  options.inflate.reporter = stage_begin(&loading, options.inflate.reporter, 0, 0.7);
  Figure figure = {0};
  MeshSyntax syntax;
  Output *output = output_open(path, error);
  bool ok = output && figure_load(&figure, art_path, &options, error) &&
            figure_is_spared(&figure, path, error) &&
            (look ? figure_write_lit(&figure, look, output, reporter, error)
             : mesh_syntax_of_path(path, &syntax)
                 ? write_mesh(&figure, syntax, most_triangles, output, reporter, error)
                 : figure_write_map(&figure, output, reporter, error)) &&
            output_commit(output, error);
  if (ok)
    resources_warn_of_colour_spaces(&figure.resources, reporter);
  output_close(output);
  figure_free(&figure);
  return ok;
}

bool relight_to_file(const char *art_path, const char *path, const FigureOptions *options,
                     const Look *look, Error *error) {
  return make_file(art_path, path, *options, look, 0, error);
}

bool inflate_to_file(const char *art_path, const char *path, const FigureOptions *options,
                     int most_triangles, Error *error) {
  return make_file(art_path, path, *options, NULL, most_triangles, error);
}
