/* The public calls that render a load script. */
#include "app/api/context.h"

#include "app/jobs/identify.h"
#include "app/jobs/render.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

static bool take_options(const lilac_context *context, const lilac_render_options *given,
                         RenderOptions *options, Error *error) {
  static const lilac_render_options defaults = {0};
  if (!given)
    given = &defaults;
  *options = (RenderOptions){given->preview, given->depth, given->threads, given->is_small,
                             .script = context->settings};
  return check_reserved(given->reserved, error) &&
         check_range(given->preview, LIMIT_IMAGE_SIDE, "preview", error) &&
         check_range(given->threads, LIMIT_THREADS, "threads", error) &&
         check_depth(given->depth, error);
}

lilac_status lilac_script_render(lilac_context *context, const char *script_path,
                                 const char *png_path, const lilac_render_options *options) {
  Error error;
  RenderOptions taken;
  call_begin(context);
  bool ok = check_given(script_path, "script_path", &error) &&
            check_given(png_path, "png_path", &error) &&
            picture_check_ending(png_path, false, &error) &&
            take_options(context, options, &taken, &error) &&
            render_to_png(script_path, png_path, &taken, &error);
  return call_end(context, ok, &error);
}

typedef struct {
  lilac_context *context;
  lilac_row_callback callback;
  void *user;
  int y;
  ARRAY(uint16_t) samples; /* a 16-bit row in the machine's byte order */
} Delivery;

static bool deliver_row(void *context, const PixelFormat *format, const uint8_t *pixels,
                        Error *error) {
  Delivery *delivery = context;
  lilac_row row = {delivery->y++, format->width, format->height, format->depth, pixels};
  if (format->depth == 16) {
    size_t count = format_row_size(format) / 2;
    if (!array_reserve(&delivery->samples, count))
      return fail_memory(error);
    uint16_t *samples = memcpy(delivery->samples.items, pixels, 2 * count);
    for (size_t i = 0; i < count; i++)
      samples[i] = be16toh(samples[i]);
    row.pixels = samples;
  }
  leave_library(delivery->context);
  return callback_end(delivery->context, delivery->callback(delivery->user, &row)) ||
         fail_cancelled(error);
}

lilac_status lilac_script_render_rows(lilac_context *context, const char *script_path,
                                      lilac_row_callback callback, void *user,
                                      const lilac_render_options *options) {
  Error error;
  RenderOptions taken;
  Delivery delivery = {context, callback, user};
  call_begin(context);
  bool ok = check_given(script_path, "script_path", &error) &&
            (callback || check_given(NULL, "callback", &error)) &&
            take_options(context, options, &taken, &error) &&
            render_to_rows(script_path, deliver_row, &delivery, &taken, &error);
  free(delivery.samples.items);
  return call_end(context, ok, &error);
}
