#include "form/parts/silhouette.h"

#include "form/parts/translucency.h"

#include <stdlib.h>

static bool load_companion(Art *other, const char *path, const Art *art, Error *error) {
  return art_load(other, path, error) &&
         ((other->width == art->width && other->height == art->height) ||
          fail(error, path, "the image is %d x %d, but the art is %d x %d", other->width,
               other->height, art->width, art->height));
}

static bool is_opaque(const Art *art) {
  for (size_t i = 0; i < art_area(art); i++)
    if (art->pixels[i].a < 128)
      return false;
  return true;
}

/* As for bake, it is laid over white. But that would make nothing of white on transparent. */
static bool read_mask(const Art *art, const char *path, Plane *share, Error *error) {
  Art mask;
  bool ok = load_companion(&mask, path, art, error) &&
            plane_make(share, art->width, art->height, error),
       has_dark = false;
  for (size_t i = 0; ok && i < art_area(art); i++) {
    share->values[i] = (uint8_t)(255 - (255 - rgba_grey(mask.pixels[i])) * mask.pixels[i].a / 255);
    has_dark |= share->values[i] < 128;
  }
  for (size_t i = 0; ok && !has_dark && i < art_area(art); i++)
    share->values[i] = mask.pixels[i].a;
  free(mask.pixels);
  return ok;
}

static bool guess_background(const Art *art, const char *path, const Reporter *reporter,
                             Plane *share, Error *error) {
  Message note;
  Rgba colour;
  bool has_background = art_border_colour(art, &colour);
  if (has_background)
    message_set(&note, MESSAGE_NOTE, path,
                "the art has no transparency, so its border's colour, #%02x%02x%02x, is taken as "
                "the background",
                colour.r, colour.g, colour.b);
  else
    message_set(&note, MESSAGE_NOTE, path,
                "the art has no transparency and no plain background, so all of it is the shape");
  message_hint(&note, "--mask gives another shape");
  report(reporter, &note);
  return !has_background || (plane_make(share, art->width, art->height, error) &&
                             art_cut_out(art, colour, share, error));
}

static bool is_hard(const Plane *coverage) {
  bool has_outside = false;
  for (size_t i = 0; i < plane_area(coverage); i++) {
    if (coverage->values[i] % 255)
      return false;
    has_outside |= !coverage->values[i];
  }
  return has_outside;
}

static bool find_coverage(Silhouette *silhouette, const Art *art, const char *path,
                          const InflateOptions *options, Error *error) {
  Plane *coverage = &silhouette->coverage;
  Plane *share = &silhouette->share;
  bool ok = options->mask_path ? read_mask(art, options->mask_path, share, error)
                               : options->keeps_background || !is_opaque(art) ||
                                     guess_background(art, path, options->reporter, share, error);
  if (!ok || !plane_make(coverage, art->width, art->height, error))
    return false;
  for (size_t i = 0; i < art_area(art); i++)
    coverage->values[i] = art->pixels[i].a;
  plane_normalise(coverage);
  /* A shadow is seldom a third of what shows, and a mask would leave it out. */
  if (!solidify(coverage, options->mask_path ? 0.01 : 1.0 / 3, error))
    return false;
  for (size_t i = 0; share->values && i < art_area(art); i++)
    coverage->values[i] = (uint8_t)divide_up(coverage->values[i] * share->values[i], 255);
  silhouette->is_empty = !plane_normalise(coverage);
  silhouette->is_hard = is_hard(coverage);
  Message warning;
  message_set(&warning, MESSAGE_WARNING, path, "there is no shape: %s",
              options->mask_path ? "the mask is dark wherever the art shows"
                                 : "every pixel is transparent");
  if (silhouette->is_empty)
    report(options->reporter, &warning);
  return true;
}

static bool find_ink(Plane *ink, const Art *art, const InflateOptions *options, Error *error) {
  if (!options->uses_ink && !options->lines_path)
    return true;
  if (!plane_make(ink, art->width, art->height, error))
    return false;
  if (!options->lines_path)
    return art_find_ink(art, ink, error);
  Art lines;
  bool ok = load_companion(&lines, options->lines_path, art, error);
  if (ok)
    art_read_ink(&lines, ink);
  free(lines.pixels);
  return ok;
}

bool silhouette_load(Silhouette *silhouette, const char *path, const InflateOptions *options,
                     Error *error) {
  *silhouette = (Silhouette){0};
  Art art;
  bool ok = art_load(&art, path, error) && find_coverage(silhouette, &art, path, options, error) &&
            find_ink(&silhouette->ink, &art, options, error);
  free(art.pixels);
  return ok;
}

void silhouette_free(Silhouette *silhouette) {
  free(silhouette->coverage.values);
  free(silhouette->share.values);
  free(silhouette->ink.values);
  *silhouette = (Silhouette){0};
}
