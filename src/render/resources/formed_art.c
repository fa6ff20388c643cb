/* Reads each file once, and hands src/form/ only what is decoded. */
#include "render/resources/formed_art.h"

#include "base/output.h"
#include "form/surface/given_normals.h"
#include "form/surface/inflate.h"
#include "render/resources/kinds.h"

/* A picture that goes with the art, such as its mask. Without a path it stays empty. */
static bool load_companion(Artwork *companion, const char *path, const FormedArt *with,
                           const Reporter *reporter, Error *error) {
  if (!path)
    return true;
  const Bitmap *art = &with->artwork.picture;
  ArtRequest request = {with->options.art.frame, art->width,      art->height,
                        .size_is_wish = true,    .is_data = true, .reporter = reporter};
  if (!artwork_load(companion, path, &request, error))
    return false;

  const Bitmap *picture = &companion->picture;
  if (picture->width != art->width || picture->height != art->height)
    return fail(error, path, "the image is %d x %d, but the art is %d x %d", picture->width,
                picture->height, art->width, art->height);
  return true;
}

static bool outline_with(FormedArt *art, Artwork *mask, Artwork *lines, const Reporter *reporter,
                         Error *error) {
  const FormOptions *options = &art->options;
  if (!load_companion(mask, options->mask_path, art, reporter, error))
    return false;
  if (!load_companion(lines, options->lines_path, art, reporter, error))
    return false;

  FormSources sources = {.art = &art->artwork,
                         .mask = options->mask_path ? &mask->picture : NULL,
                         .lines = options->lines_path ? &lines->picture : NULL,
                         .options = options->shape};
  /* A texture with a normal map has no background, whatever the colour of its border. */
  sources.options.keeps_background |= options->normals_path != NULL;
  return form_outline(&art->form, &sources, reporter, error);
}

static bool outline(FormedArt *art, const Reporter *reporter, Error *error) {
  Artwork mask = {0};
  Artwork lines = {0};
  bool ok = outline_with(art, &mask, &lines, reporter, error);
  artwork_free(&mask);
  artwork_free(&lines);
  return ok;
}

static bool take_mesh_file(FormedArt *art, Error *error) {
  Mesh mesh = {0};
  bool ok = mesh_load(&mesh, art->options.mesh_path, error);
  if (ok)
    ok = form_take_mesh(&art->form, &mesh, error);
  mesh_free(&mesh);
  return ok;
}

static bool take_map_file(FormedArt *art, const Reporter *reporter, Error *error) {
  Artwork map = {0};
  bool ok = load_companion(&map, art->options.normals_path, art, reporter, error);
  if (ok)
    form_take_normal_map(&art->form, &map.picture, art->options.is_directx);
  artwork_free(&map);
  return ok;
}

bool formed_art_decode(FormedArt *art, const char *path, const FormOptions *options,
                       const Reporter *reporter, Error *error) {
  *art = (FormedArt){path, *options};
  ArtRequest request = options->art;
  request.reporter = reporter;
  return artwork_load(&art->artwork, path, &request, error);
}

bool formed_art_shape(FormedArt *art, const Reporter *reporter, Error *error) {
  FileReporter naming;
  reporter = reporter_about(&naming, reporter, art->path);
  if (!outline(art, reporter, error))
    return false;

  if (art->options.mesh_path)
    return take_mesh_file(art, error);
  if (art->options.normals_path)
    return take_map_file(art, reporter, error);
  if (art->options.awaits_mesh)
    return true;
  if (!form_inflate(&art->form, &art->options.shape, reporter, error))
    return fail_in(error, art->path);
  return true;
}

bool formed_art_load(FormedArt *art, const char *path, const FormOptions *options,
                     const Reporter *reporter, Error *error) {
  if (!formed_art_decode(art, path, options, reporter, error))
    return false;
  return formed_art_shape(art, reporter, error);
}

void formed_art_free(FormedArt *art) {
  form_free(&art->form);
  artwork_free(&art->artwork);
}

bool formed_art_is_spared(const FormedArt *art, const char *path, Error *error) {
  const FormOptions *options = &art->options;
  const char *inputs[] = {art->path, options->mesh_path, options->normals_path, options->mask_path,
                          options->lines_path};
  for (size_t i = 0; i < COUNT_OF(inputs); i++) {
    if (inputs[i] && !output_spares_input(path, inputs[i], error))
      return false;
  }
  return true;
}

bool formed_art_resources(const FormedArt *art, ResourceSet *resources, Error *error) {
  const struct {
    const char *name;
    const ResourceKind *kind;
  } views[] = {{"art", &artwork_view},
               {"form", &normals_view},
               {"cover", &cover_view},
               {"bend", &bend_view}};

  *resources = (ResourceSet){art->form.width, art->form.height};
  for (size_t i = 0; i < COUNT_OF(views); i++) {
    if (!resources_add_view(resources, views[i].kind, views[i].name, art->path, art, error))
      return false;
  }
  return true;
}
