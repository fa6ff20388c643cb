/* The public calls that check, convert or inflate a file. */
#include "app/api/context.h"

#include "app/jobs/art_outputs.h"
#include "app/jobs/check.h"
#include "app/jobs/convert.h"
#include "app/jobs/identify.h"
#include "base/limits.h"
#include "form/surface/fit_mesh.h"

lilac_status lilac_file_check(lilac_context *context, const char *path) {
  Error error;
  Verdict verdict;
  call_begin(context);
  if (!check_given(path, "path", &error))
    return call_end(context, false, &error);
  return call_end(context, file_check(path, &context->settings, &verdict), NULL);
}

lilac_status lilac_file_convert(lilac_context *context, const char *input_path,
                                const char *output_path, const lilac_convert_options *options) {
  Error error;
  call_begin(context);
  bool ok =
      check_given(input_path, "input_path", &error) &&
      check_given(output_path, "output_path", &error) &&
      convert_check_ending(output_path, &error) &&
      (!options || check_reserved(options->reserved, &error)) &&
      file_convert(input_path, output_path,
                   &(ConvertOptions){options && options->repairs, &context->settings}, &error);
  return call_end(context, ok, &error);
}

static bool check_inflate_options(const lilac_inflate_options *options, Error *error) {
  return check_reserved(options->reserved, error) &&
         check_range(options->height, GREATEST_HEIGHT, "height", error) &&
         check_range(options->columns, LIMIT_IMAGE_SIDE, "columns", error) &&
         check_range(options->rows, LIMIT_IMAGE_SIDE, "rows", error) &&
         check_depth(options->depth, error) &&
         check_range(options->triangles, LIMIT_FITTED_TRIANGLES, "triangles", error) &&
         (!options->triangles || options->triangles >= FEWEST_FITTED_TRIANGLES ||
          fail(error, NULL, "triangles must be at least %d", FEWEST_FITTED_TRIANGLES));
}

lilac_status lilac_art_inflate(lilac_context *context, const char *art_path,
                               const char *output_path, const lilac_inflate_options *options) {
  lilac_inflate_options given = options ? *options : (lilac_inflate_options){0};
  FigureOptions figure = {.inflate = {.mask_path = given.mask_path,
                                      .lines_path = given.lines_path,
                                      .uses_ink = given.uses_lines,
                                      .columns = given.columns,
                                      .rows = given.rows,
                                      .flattening = given.height ? 1 - given.height : 0,
                                      .reporter = &context->reporter},
                          .is_directx = given.is_directx,
                          .depth = given.depth ? given.depth : 8};
  Error error;
  call_begin(context);
  bool ok = check_given(art_path, "art_path", &error) &&
            check_given(output_path, "output_path", &error) &&
            picture_check_ending(output_path, true, &error) &&
            check_inflate_options(&given, &error) &&
            inflate_to_file(art_path, output_path, &figure,
                            given.triangles ? given.triangles : USUAL_FITTED_TRIANGLES, &error);
  return call_end(context, ok, &error);
}
