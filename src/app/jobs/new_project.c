#include "app/jobs/new_project.h"

#include "app/jobs/main_colours.h"
#include "base/built_in.h"
#include "form/surface/fit_mesh.h"
#include "geometry/mesh/write.h"
#include "render/pipeline/pipeline.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ART, FORM, PALETTE, COVER, LOAD_SCRIPT, RENDER_SCRIPT, FILE_COUNT };

static const char *const names[FILE_COUNT] = {"art.png",   "form.lmesh",        "colors.rpal",
                                              "cover.png", STARTER_LOAD_SCRIPT, "picture.lua"};

typedef struct {
  char *paths[FILE_COUNT];
  Printer contents[FILE_COUNT]; /* an empty one is not written */
} Starter;

static bool copy_band(void *plane, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)worker, (void)error;
  memcpy(pixels, plane_row(plane, filled->band.first_row),
         (size_t)filled->band.rows * (size_t)filled->band.grid.width);
  return true;
}

static bool encode_plane(const Plane *plane, Bytes *png, Error *error) {
  Picture picture = {.grid = {plane->width, plane->height, 1},
                     .format = {plane->width, plane->height, 1, 8, .is_data = true},
                     .resources = &(ResourceSet){0},
                     .shader = {copy_band, (void *)plane}};
  Output *output = output_in_memory(png, error);
  bool ok = output && pipeline_write_png(&picture, output, error);
  output_close(output);
  return ok;
}

static void print_load_script(Printer *out, const Surface *surface) {
  print_to(out, "%%lilac-load;\n%%width %d;\n%%height %d;\n%%rscript \"%s\";\n\n", surface->width,
           surface->height, names[RENDER_SCRIPT]);
  print_to(out, "\"art\"    \"%s\"     frame  # the flat colours\n", names[ART]);
  print_to(out, "\"form\"   \"%s\"  mesh   # shape it with: lilac edit %s %s\n", names[FORM],
           names[ART], names[FORM]);
  print_to(out, "\"colors\" \"%s\" rpal   # a name for each main colour\n", names[PALETTE]);
  if (surface->silhouette.share.values)
    print_to(out, "\"cover\"  \"%s\"   frame  # black where the art is background\n", names[COVER]);
  print_to(out, "|;\n");
}

static bool add_form(Starter *starter, const char *art_path, const InflateOptions *options,
                     int most_triangles, Error *error) {
  Surface surface;
  Mesh mesh = {0};
  const Plane *share = &surface.silhouette.share;
  Stage inflating;
  Stage fitting;
  InflateOptions staged = *options;
  staged.reporter = stage_begin(&inflating, options->reporter, 0, 0.7);
  bool ok = surface_inflate(&surface, art_path, &staged, error) &&
            ((fit_mesh(&mesh, &surface, most_triangles, MESH_SHASTINA,
                       stage_begin(&fitting, options->reporter, 0.7, 1), error) &&
              mesh_format(&mesh, MESH_SHASTINA, NULL, &starter->contents[FORM].bytes, error)) ||
             fail_in(error, art_path)) &&
            (!share->values || encode_plane(share, &starter->contents[COVER].bytes, error));
  if (ok)
    print_load_script(&starter->contents[LOAD_SCRIPT], &surface);
  mesh_free(&mesh);
  surface_free(&surface);
  return ok;
}

/* The script's table of materials gets a line for each colour. */
static bool add_colours(Starter *starter, const char *art_path, Error *error) {
  Art art;
  MainColour colours[MOST_MAIN_COLOURS];
  size_t count = art_load(&art, art_path, error) ? main_colours(&art, colours, error) : 0;
  free(art.pixels);
  const char *script = built_in_file(built_in_scripts, "lua/starter.lua")->bytes;
  const char *rest = strstr(script, "{\n}") + 2;
  print_to(&starter->contents[RENDER_SCRIPT], "%.*s", (int)(rest - script), script);
  print_to(&starter->contents[PALETTE],
           "# The art's main colours, commonest first. Rename them after what they paint.\n");
  for (const MainColour *each = colours; each < colours + count; each++) {
    print_to(&starter->contents[PALETTE], "%02x%02x%02x \"%s\"\n", each->colour.r, each->colour.g,
             each->colour.b, each->name);
    print_to(&starter->contents[RENDER_SCRIPT], "  %s = 0.3,\n", each->name);
  }
  print_to(&starter->contents[RENDER_SCRIPT], "%s", rest);
  return count > 0;
}

/* Art that is in its place already stays there. */
static bool claim_paths(Starter *starter, const char *folder, const char *art_path, Error *error) {
  for (int i = 0; i < FILE_COUNT; i++) {
    const char *path = starter->paths[i] = path_in_folder(folder, names[i]);
    struct stat status;
    if (!path)
      return fail_memory(error);
    if (lstat(path, &status) || (i == ART && path_is_same_file(path, art_path)))
      continue;
    fail(error, path, "the file exists, and is not overwritten");
    return fail_hint(error, "name a new folder");
  }
  return true;
}

static bool save_all(const Starter *starter, Error *error) {
  int saved = 0;
  for (; saved < FILE_COUNT; saved++) {
    const Printer *content = &starter->contents[saved];
    if (content->failed && !fail_memory(error))
      break;
    if (content->bytes.count &&
        !output_save(starter->paths[saved], content->bytes.items, content->bytes.count, error))
      break;
  }
  for (int i = 0; saved < FILE_COUNT && i < saved; i++)
    if (starter->contents[i].bytes.count)
      unlink(starter->paths[i]);
  return saved == FILE_COUNT;
}

bool starter_write(const char *folder, const char *art_path, const InflateOptions *options,
                   int most_triangles, Error *error) {
  Starter starter = {0};
  bool ok = claim_paths(&starter, folder, art_path, error) &&
            add_form(&starter, art_path, options, most_triangles, error) &&
            add_colours(&starter, art_path, error) &&
            (path_is_same_file(starter.paths[ART], art_path) ||
             path_read(art_path, SIZE_MAX, &starter.contents[ART].bytes, error)) &&
            path_make_folder(folder, error) && save_all(&starter, error);
  for (int i = 0; i < FILE_COUNT; i++)
    free(starter.paths[i]), free(starter.contents[i].bytes.items);
  return ok;
}
