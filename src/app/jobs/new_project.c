/* Makes every file of a new project in memory, and then saves all or none. */
#include "app/jobs/new_project.h"

#include "app/jobs/art_outputs.h"
#include "app/jobs/main_colours.h"
#include "base/built_in.h"
#include "base/progress.h"
#include "render/pipeline/bitmap_picture.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ART, FORM, PALETTE, COVER, LOAD_SCRIPT, RENDER_SCRIPT, FILE_COUNT };

static const char *const names[FILE_COUNT] = {"art.png",   "form.lmesh",    "colors.rpal",
                                              "cover.png", NEW_LOAD_SCRIPT, "picture.lua"};

typedef struct {
  char *paths[FILE_COUNT];
  Printer contents[FILE_COUNT]; /* an empty one is not written */
} NewFiles;

static bool copy_band(void *plane, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)worker;
  (void)error;
  memcpy(pixels, plane_row(plane, filled->band.first_row),
         (size_t)filled->band.rows * (size_t)filled->band.grid.width);
  return true;
}

static bool encode(const Picture *picture, Bytes *png, Error *error) {
  Output *output = output_in_memory(png, error);
  if (!output)
    return false;
  bool ok = pipeline_write_png(picture, output, error);
  output_close(output);
  return ok;
}

static bool encode_plane(const Plane *plane, Resolution resolution, Bytes *png, Error *error) {
  Picture picture = {
      .grid = {plane->width, plane->height, 1},
      .format = {plane->width, plane->height, 1, 8, .is_data = true, .resolution = resolution},
      .resources = &(ResourceSet){0},
      .shader = {copy_band, (void *)plane}};
  return encode(&picture, png, error);
}

static bool copy_art(const FormedArt *art, Bytes *png, Error *error) {
  if (art->artwork.is_plain_png && artwork_presence(art->path) == ART_PNG)
    return path_read(art->path, SIZE_MAX, png, error);
  Picture picture = artwork_picture(&art->artwork, NULL);
  return encode(&picture, png, error);
}

static void print_load_script(Printer *out, const Form *form) {
  print_to(out, "%%lilac-load;\n%%width %d;\n%%height %d;\n%%rscript \"%s\";\n\n", form->width,
           form->height, names[RENDER_SCRIPT]);
  print_to(out, "\"art\"    \"%s\"     frame  # the flat colours\n", names[ART]);
  print_to(out, "\"form\"   \"%s\"  mesh   # shape it with: lilac edit %s %s\n", names[FORM],
           names[ART], names[FORM]);
  print_to(out, "\"colors\" \"%s\" rpal   # a name for each main colour\n", names[PALETTE]);
  if (form->silhouette.share.values)
    print_to(out, "\"cover\"  \"%s\"   frame  # black where the art is background\n", names[COVER]);
  print_to(out, "|;\n");
}

static void print_palette(Printer *out, const MainColour *colours, size_t count) {
  print_to(out, "# The art's main colours, commonest first. Rename them after what they paint.\n");
  for (size_t i = 0; i < count; i++) {
    Rgba colour = colours[i].colour;
    print_to(out, "%02x%02x%02x \"%s\"\n", colour.r, colour.g, colour.b, colours[i].name);
  }
}

static bool print_render_script(Printer *out, const MainColour *colours, size_t count,
                                Error *error) {
  static const char path[] = "lua/new_project.lua";
  static const char marker[] = "  -- lilac new puts a line for each colour here.\n";
  const char *script = built_in_file(built_in_scripts, path)->bytes;
  const char *place = strstr(script, marker);
  if (!place)
    return fail(error, path, "the built-in script has no place for the colours");

  print_to(out, "%.*s", (int)(place - script), script);
  for (size_t i = 0; i < count; i++)
    print_to(out, "  %s = 0.3,\n", colours[i].name);
  print_to(out, "%s", place + strlen(marker));
  return true;
}

static bool fill_files(NewFiles *files, const FormedArt *art, int most_triangles,
                       const Reporter *reporter, Error *error) {
  Printer *contents = files->contents;
  if (!art_format_mesh(art, most_triangles, MESH_SHASTINA, &contents[FORM].bytes, reporter, error))
    return false;
  const Plane *share = &art->form.silhouette.share;
  if (share->values && !encode_plane(share, art->artwork.resolution, &contents[COVER].bytes, error))
    return false;
  print_load_script(&contents[LOAD_SCRIPT], &art->form);

  MainColour colours[MOST_MAIN_COLOURS];
  size_t count = main_colours(&art->artwork.picture, colours, error);
  if (!count)
    return false;
  print_palette(&contents[PALETTE], colours, count);
  if (!print_render_script(&contents[RENDER_SCRIPT], colours, count, error))
    return false;

  if (path_is_same_file(files->paths[ART], art->path))
    return true;
  return copy_art(art, &contents[ART].bytes, error);
}

/* Art that is in its place already stays there. */
static bool claim_paths(NewFiles *files, const char *folder, const char *art_path, Error *error) {
  for (int i = 0; i < FILE_COUNT; i++) {
    char *path = path_in_folder(folder, names[i]);
    files->paths[i] = path;
    if (!path)
      return fail_memory(error);

    struct stat status;
    bool exists = lstat(path, &status) == 0;
    if (!exists || (i == ART && path_is_same_file(path, art_path)))
      continue;
    fail(error, path, "the file exists, and is not overwritten");
    return fail_hint(error, "name a new folder");
  }
  return true;
}

static bool save_file(const NewFiles *files, int index, Error *error) {
  const Printer *content = &files->contents[index];
  if (content->failed)
    return fail_memory(error);
  if (!content->bytes.count)
    return true;
  return output_save(files->paths[index], content->bytes.items, content->bytes.count, error);
}

static bool save_all(const NewFiles *files, const char *folder, Error *error) {
  if (!path_make_folder(folder, error))
    return false;
  int saved = 0;
  while (saved < FILE_COUNT && save_file(files, saved, error))
    saved++;
  if (saved == FILE_COUNT)
    return true;

  for (int i = 0; i < saved; i++) {
    if (files->contents[i].bytes.count)
      unlink(files->paths[i]);
  }
  return false;
}

bool new_project_write(const char *folder, const char *art_path, const FormOptions *options,
                       int most_triangles, const Reporter *reporter, Error *error) {
  assert(!options->mesh_path && !options->normals_path);
  NewFiles files = {0};
  FormedArt art = {0};
  Progress progress = progress_for(reporter);
  bool ok = claim_paths(&files, folder, art_path, error);
  if (ok)
    ok = formed_art_load(&art, art_path, options, progress_until(&progress, form_share_of_job),
                         error);
  if (ok)
    ok = fill_files(&files, &art, most_triangles, progress_until(&progress, 1), error);
  if (ok)
    ok = save_all(&files, folder, error);

  formed_art_free(&art);
  for (int i = 0; i < FILE_COUNT; i++) {
    free(files.paths[i]);
    free(files.contents[i].bytes.items);
  }
  return ok;
}
