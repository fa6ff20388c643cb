/* The calls to librsvg and cairo. */
#include "image/formats/svg.h"

#include "base/library.h"

#include <assert.h>
#include <librsvg/rsvg.h>
#include <math.h>

#define RSVG_FUNCTIONS(F)                                                                          \
  F(rsvg_handle_new_from_stream_sync)                                                              \
  F(rsvg_handle_set_dpi)                                                                           \
  F(rsvg_handle_render_document)                                                                   \
  F(rsvg_handle_get_geometry_for_layer)                                                            \
  F(g_memory_input_stream_new_from_data)                                                           \
  F(g_object_unref)                                                                                \
  F(g_error_free)                                                                                  \
  F(cairo_image_surface_create_for_data)                                                           \
  F(cairo_surface_finish)                                                                          \
  F(cairo_surface_destroy)                                                                         \
  F(cairo_create)                                                                                  \
  F(cairo_status)                                                                                  \
  F(cairo_destroy)
LIBRARY_TABLE(SvgLibrary, RSVG_FUNCTIONS);

bool svg_load_library(Svg *svg) {
  svg->library = svg_allocate(svg, 1, sizeof *svg->library);
  if (!svg->library)
    return false;
  return load_SvgLibrary(svg->library, RSVG_SONAME, "read SVG", svg->file->error);
}

/* Frees the cause, which may be NULL. */
static bool fail_to_draw(Svg *svg, GError *cause) {
  const char *words = cause ? cause->message : "no reason is given";
  message_set(svg->file->error, MESSAGE_ERROR, svg->file->path, "the SVG cannot be drawn: %.*s",
              (int)strcspn(words, "\n"), words);
  if (cause)
    svg->library->g_error_free(cause);
  svg->has_been_refused = true;
  return fail_hint(svg->file->error, "export it as plain SVG, or as PNG");
}

static RsvgHandle *open_document(Svg *svg, const SvgDocument *document) {
  const SvgLibrary *library = svg->library;
  GInputStream *stream = library->g_memory_input_stream_new_from_data(
      document->bytes.items, (gssize)document->bytes.count, NULL);

  /* Without a base file, librsvg loads nothing but data: URLs. Its XML parser's limits would refuse
   * a large embedded image, and we have applied our own. */
  GFile *base = NULL;
  GError *cause = NULL;
  RsvgHandle *handle = library->rsvg_handle_new_from_stream_sync(
      stream, base, RSVG_HANDLE_FLAG_UNLIMITED, NULL, &cause);
  library->g_object_unref(stream);
  if (handle)
    library->rsvg_handle_set_dpi(handle, SVG_DPI);
  else
    fail_to_draw(svg, cause);
  return handle;
}

/* Cairo's pixel is a word in the machine's order, with its colours multiplied by its alpha. */
static void straighten(Bitmap *bitmap) {
  Rgba *pixels = bitmap->pixels;
  size_t area = bitmap_area(bitmap);
  for (size_t i = 0; i < area; i++) {
    uint32_t word;
    memcpy(&word, &pixels[i], sizeof word);
    if (!word)
      continue;

    uint32_t alpha = word >> 24;
    uint32_t rgb[3] = {word >> 16 & 255, word >> 8 & 255, word & 255};
    for (int c = 0; c < 3 && alpha < 255; c++)
      rgb[c] = alpha ? MIN((rgb[c] * 255 + alpha / 2) / alpha, 255) : 0;
    pixels[i] = (Rgba){(uint8_t)rgb[0], (uint8_t)rgb[1], (uint8_t)rgb[2], (uint8_t)alpha};
  }
}

static bool render(Svg *svg, RsvgHandle *handle, cairo_t *context, RsvgRectangle viewport) {
  /* librsvg would print a warning about a context that has failed. */
  if (svg->library->cairo_status(context) != CAIRO_STATUS_SUCCESS)
    return fail_memory(svg->file->error);
  GError *cause = NULL;
  if (!svg->library->rsvg_handle_render_document(handle, context, &viewport, &cause))
    return fail_to_draw(svg, cause);
  return true;
}

bool svg_draw(Svg *svg, const SvgDocument *document, double width, double height, Bitmap *bitmap) {
  assert(bitmap->depth == 8 && bitmap->pixels);
  const SvgLibrary *library = svg->library;
  RsvgHandle *handle = open_document(svg, document);
  if (!handle)
    return false;

  cairo_surface_t *surface = library->cairo_image_surface_create_for_data(
      bitmap->pixels, CAIRO_FORMAT_ARGB32, bitmap->width, bitmap->height,
      bitmap->width * (int)sizeof(Rgba));
  cairo_t *context = library->cairo_create(surface);
  bool ok = render(svg, handle, context, (RsvgRectangle){0, 0, width, height});
  library->cairo_destroy(context);
  library->cairo_surface_finish(surface);
  library->cairo_surface_destroy(surface);
  library->g_object_unref(handle);

  if (ok)
    straighten(bitmap);
  return ok;
}

static SvgBox box_around(SvgBox a, SvgBox b) {
  if (!(a.width > 0 || a.height > 0))
    return b;
  if (!(b.width > 0 || b.height > 0))
    return a;
  double left = fmin(a.left, b.left);
  double top = fmin(a.top, b.top);
  double right = fmax(a.left + a.width, b.left + b.width);
  double bottom = fmax(a.top + a.height, b.top + b.height);
  return (SvgBox){left, top, right - left, bottom - top};
}

bool svg_measure(Svg *svg, const SvgDocument *document, SvgBox *ink, SvgBox *shapes) {
  RsvgHandle *handle = open_document(svg, document);
  if (!handle)
    return false;

  RsvgRectangle viewport = {0, 0, 1, 1};
  RsvgRectangle painted;
  RsvgRectangle logical;
  GError *cause = NULL;
  bool ok = svg->library->rsvg_handle_get_geometry_for_layer(handle, NULL, &viewport, &painted,
                                                             &logical, &cause);
  svg->library->g_object_unref(handle);
  if (!ok)
    return fail_to_draw(svg, cause);

  *shapes = (SvgBox){logical.x, logical.y, logical.width, logical.height};
  /* librsvg counts an image as a shape, but not as ink. */
  *ink = box_around(*shapes, (SvgBox){painted.x, painted.y, painted.width, painted.height});
  return true;
}
