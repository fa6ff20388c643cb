#include "app/editor/editor.h"

#include "app/jobs/art_outputs.h"
#include "base/built_in.h"
#include "base/limits.h"
#include "base/number_text.h"
#include "base/utf8.h"
#include "form/surface/fit_mesh.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>
#include <string.h>

bool editor_open(Editor *editor, const char *art_path, const char *mesh_path,
                 const InflateOptions *options, int most_triangles, Error *error) {
  *editor = (Editor){.file.path = mesh_path};
  if (!mesh_file_read(&editor->file, error))
    return false;
  bool is_new = !editor->file.exists;
  /* A folder that cannot be written should show now, and not after an hour's work. */
  Output *trial = is_new ? output_open(mesh_path, error) : NULL;
  bool ok = trial || !is_new;
  output_close(trial);
  FigureOptions figure = {
      .inflate = *options, .depth = 8, .is_reused = true, .awaits_mesh = !is_new};
  Stage loading;
  Stage fitting;
  figure.inflate.reporter = stage_begin(&loading, options->reporter, 0, 0.7);
  const Reporter *reporter = stage_begin(&fitting, options->reporter, 0.7, 1);
  ok = ok && figure_load(&editor->figure, art_path, &figure, error) &&
       (!is_new ||
        fit_mesh(&editor->inflated, &editor->figure.surface, most_triangles, editor->file.syntax,
                 reporter, error) ||
        fail_in(error, art_path));
  editor->figure.options.inflate.reporter = NULL;
  return ok;
}

void editor_free(Editor *editor) {
  mesh_file_free(&editor->file);
  figure_free(&editor->figure);
  mesh_free(&editor->inflated);
  free(editor->shown.items);
}

/* A file's name may be any bytes. */
static void print_name(Printer *out, const char *key, const char *path) {
  const char *name = path_base_name(path);
  print_to(out, "\"%s\": \"", key);
  for (size_t at = 0, size = strlen(name); at < size;) {
    uint32_t code;
    int length = utf8_decode(name + at, size - at, &code);
    if (length && code >= ' ' && code != '"' && code != '\\')
      print_to(out, "%.*s", length, name + at);
    else
      print_to(out, "\\u%04x", length ? code : 0xfffd);
    at += (size_t)MAX(length, 1);
  }
  print_to(out, "\", ");
}

static int get_about(Editor *editor, const Request *request, Response *response, Error *error) {
  (void)request;
  Look look = look_default();
  Printer out = {0};
  print_to(&out, "{");
  print_name(&out, "artName", figure_art(&editor->figure)->path);
  print_name(&out, "meshName", editor->file.path);
  bool is_json = editor->file.syntax == MESH_JSON;
  print_to(&out,
           "\"width\": %d, \"height\": %d, \"syntax\": \"%s\", \"mostPoints\": %d, "
           "\"mostTriangles\": %d, ",
           editor->figure.surface.width, editor->figure.surface.height,
           is_json ? "json" : "shastina", is_json ? LIMIT_MESH_POINTS : MESH_SHASTINA_POINTS,
           LIMIT_EDITOR_TRIANGLES);
  print_to(&out,
           "\"looks\": \"%s\", \"azimuth\": %g, \"elevation\": %g, \"lightColor\": \"#%06x\", "
           "\"ambientColor\": \"#%06x\"}\n",
           LOOK_NAMES, look.azimuth, look.elevation, (unsigned)look.light_colour,
           (unsigned)look.ambient_colour);
  *response = (Response){"application/json", out.bytes};
  return !out.failed || fail_memory(error) ? HTTP_OK : HTTP_FAILED;
}

static void set_tag(Response *response, FileVersion version) {
  snprintf(response->tag, sizeof response->tag, "%s", version.text);
}

static int get_mesh(Editor *editor, const Request *request, Response *response, Error *error) {
  (void)request;
  MeshFile *file = &editor->file;
  if (!mesh_file_read(file, error))
    return HTTP_FAILED;
  response->type = "application/json";
  set_tag(response, file->version);
  return mesh_format(file->exists ? &file->mesh : &editor->inflated, MESH_JSON, NULL,
                     &response->body, error)
             ? HTTP_OK
             : HTTP_FAILED;
}

static bool parse_body(const Request *request, Mesh *mesh, Error *error) {
  Text text = {0};
  *mesh = (Mesh){0};
  bool ok = text_decode(&text, "the mesh", request->body.count ? request->body.items : "",
                        request->body.count, error) &&
            mesh_parse(mesh, &text, error) &&
            (mesh->triangles.count <= LIMIT_EDITOR_TRIANGLES ||
             fail(error, NULL, "the editor's limit is %d triangles", LIMIT_EDITOR_TRIANGLES));
  text_free(&text);
  return ok;
}

static int save(Editor *editor, Mesh *mesh, const char *expected, Response *response,
                Error *error) {
  FileVersion version;
  if (!mesh_file_version_on_disk(&editor->file, &version, error))
    return HTTP_FAILED;
  set_tag(response, version);
  if (!expected || strcmp(expected, version.text) != 0)
    return fail(error, editor->file.path, "the file has changed on disk"), HTTP_CHANGED;
  if (!mesh_file_write(&editor->file, mesh, &version, error))
    return HTTP_FAILED;
  set_tag(response, version);
  return HTTP_OK;
}

static int put_mesh(Editor *editor, const Request *request, Response *response, Error *error) {
  Mesh mesh;
  int status = parse_body(request, &mesh, error)
                   ? save(editor, &mesh, request_header(request, "If-Match"), response, error)
                   : HTTP_INVALID;
  mesh_free(&mesh);
  return status;
}

/* While only the light moves, the form is kept. */
static bool show_mesh(Editor *editor, const Request *request, Error *error) {
  const Bytes *body = &request->body;
  if (body->count && body->count == editor->shown.count &&
      !memcmp(body->items, editor->shown.items, body->count))
    return true;
  Mesh mesh;
  editor->shown.count = 0;
  bool ok = parse_body(request, &mesh, error) && figure_take_mesh(&editor->figure, &mesh, error) &&
            (bytes_append(&editor->shown, body->items, body->count) || fail_memory(error));
  mesh_free(&mesh);
  return ok;
}

static bool read_arguments(const Request *request, Look *look, FigureOptions *options,
                           Error *error) {
  const char *name = request_argument(request, "look");
  const char *light = request_argument(request, "light");
  const char *light_colour = request_argument(request, "light-color");
  const char *ambient = request_argument(request, "ambient-color");
  const char *mode = request_argument(request, "mode");
  const char *preview = request_argument(request, "preview");
  double step = 1;
  if (name)
    look->name = name;
  options->is_directx = mode && !strcmp(mode, "directx");
  const char *wrong =
      light && !look_read_light(look, light)                                 ? "light"
      : light_colour && !look_read_colour(&look->light_colour, light_colour) ? "light-color"
      : ambient && !look_read_colour(&look->ambient_colour, ambient)         ? "ambient-color"
      : mode && !options->is_directx && strcmp(mode, "opengl") != 0          ? "mode"
      : preview && (!take_number(&preview, 1, LIMIT_IMAGE_SIDE, &step) || *preview) ? "preview"
                                                                                    : NULL;
  options->preview = wrong ? 1 : (int)step;
  return !wrong || fail(error, NULL, "the value of %s is not valid", wrong);
}

static int get_picture(Editor *editor, const Request *request, Response *response, Error *error) {
  Look look = look_default();
  Figure *figure = &editor->figure;
  bool is_flat = !strncmp(request->name, "flat.", 5), is_lit = !strncmp(request->name, "lit.", 4);
  figure->options.is_raw = path_has_ending(request->name, ".rgba");
  if (!read_arguments(request, &look, &figure->options, error))
    return HTTP_BAD_REQUEST;
  if (!is_flat && !show_mesh(editor, request, error))
    return HTTP_INVALID;
  response->type = figure->options.is_raw ? "application/octet-stream" : "image/png";
  Output *output = output_in_memory(&response->body, error);
  bool ok = output && (is_flat  ? figure_write_flat(figure, output, error)
                       : is_lit ? figure_write_lit(figure, &look, output, NULL, error)
                                : figure_write_map(figure, output, NULL, error));
  output_close(output);
  return ok ? HTTP_OK : HTTP_INVALID;
}

static int get_page(const Request *request, Response *response, Error *error) {
  char name[64];
  snprintf(name, sizeof name, "web/%s", request->name[0] ? request->name : "index.html");
  const BuiltInFile *file =
      strcmp(request->method, "GET") != 0 ? NULL : built_in_file(built_in_pages, name);
  if (!file)
    return fail(error, NULL, "there is nothing at this address"), HTTP_NOT_FOUND;
  response->type = path_has_ending(name, ".js")    ? "text/javascript; charset=utf-8"
                   : path_has_ending(name, ".css") ? "text/css; charset=utf-8"
                   : path_has_ending(name, ".svg") ? "image/svg+xml"
                                                   : "text/html; charset=utf-8";
  return bytes_append(&response->body, file->bytes, file->size) || fail_memory(error) ? HTTP_OK
                                                                                      : HTTP_FAILED;
}

int editor_answer(void *editor, const Request *request, Response *response, Error *error) {
  static const struct {
    const char *method, *name;
    int (*answer)(Editor *editor, const Request *request, Response *response, Error *error);
  } routes[] = {
      {"GET", "about", get_about},
      {"GET", "mesh", get_mesh},
      {"PUT", "mesh", put_mesh},
      {"GET", "flat.png", get_picture},
      {"POST", "lit.png", get_picture},
      {"POST", "normals.png", get_picture},
      {"GET", "flat.rgba", get_picture},
      {"POST", "lit.rgba", get_picture},
      {"POST", "normals.rgba", get_picture},
  };
  for (size_t i = 0; i < COUNT_OF(routes); i++)
    if (!strcmp(routes[i].method, request->method) && !strcmp(routes[i].name, request->name))
      return routes[i].answer(editor, request, response, error);
  return get_page(request, response, error);
}
