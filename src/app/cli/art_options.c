#include "app/cli/art_options.h"

#include "base/number_text.h"
#include "base/output.h"
#include "form/surface/fit_mesh.h"

#include <stdlib.h>
#include <string.h>

static bool check_one_form(const Invocation *invocation) {
  static const char *const sources[] = {"mesh", "normals", "lines", "lines-from", "height", "grid"};
  for (size_t i = 0; i < 2; i++)
    for (size_t k = i + 1; k < COUNT_OF(sources); k++)
      if (option_is_set(invocation, sources[i]) && option_is_set(invocation, sources[k]))
        return !usage_error(invocation, "--%s gives the form, so --%s cannot go with it",
                            sources[i], sources[k]);
  return true;
}

bool option_inflate(const Invocation *invocation, InflateOptions *options) {
  *options = (InflateOptions){.mask_path = option_value(invocation, "mask"),
                              .lines_path = option_value(invocation, "lines-from"),
                              .uses_ink = option_is_set(invocation, "lines"),
                              .reporter = &invocation->console->reporter};
  if (!check_one_form(invocation))
    return false;
  const char *value = option_value(invocation, "height");
  const char *rest = value;
  double height = 1;
  if (value && (!take_number(&rest, 0, GREATEST_HEIGHT, &height) || *rest))
    return !usage_error(invocation, "--height takes a number from 0 to %d, not \"%s\"",
                        GREATEST_HEIGHT, value);
  options->flattening = 1 - height;
  return option_pair(invocation, "grid", &options->columns, &options->rows);
}

bool option_triangles(const Invocation *invocation, int most, int *count) {
  *count = USUAL_FITTED_TRIANGLES;
  return option_integer(invocation, "triangles", FEWEST_FITTED_TRIANGLES, most, count);
}

static char *output_in_folder(const char *folder, const char *art_path) {
  const char *name = path_base_name(art_path);
  char *path = path_in_folder(folder, name);
  if (!path || path_has_ending(name, ".png"))
    return path;
  char *renamed = path_with_ending(path, ".png");
  free(path);
  return renamed;
}

/* One picture's result must replace neither another's, nor another picture. */
static bool check_output(const Invocation *invocation, const Paths *outputs, size_t index,
                         Error *error) {
  const char *path = outputs->items[index];
  const char *const *arts = invocation->operands.items;
  for (size_t i = 0; i < index; i++)
    if (!strcmp(outputs->items[i], path) && strcmp(arts[i], arts[index]) != 0)
      return fail(error, arts[index], "its output, %s, is also that of %s", path, arts[i]);
  bool exists = path_is_same_file(path, path);
  for (size_t i = 0; exists && i < outputs->count; i++)
    if (!output_spares_input(path, arts[i], error))
      return false;
  return true;
}

static int run_into_folder(const Invocation *invocation, const char *folder, ArtJob *job,
                           void *context) {
  Error error;
  Paths outputs = {0};
  size_t count = invocation->operands.count;
  bool ok = array_reserve(&outputs, count);
  for (; ok && outputs.count < count; outputs.count++)
    ok = (outputs.items[outputs.count] =
              output_in_folder(folder, invocation->operands.items[outputs.count])) != NULL;
  ok = ok ? path_make_folder(folder, &error) : fail_memory(&error);
  int status = exit_status(invocation, ok, &error);
  for (size_t i = 0; ok && i < count; i++) {
    Stage stage;
    const Reporter *reporter =
        stage_begin(&stage, &invocation->console->reporter, (double)i / (double)count,
                    (double)(i + 1) / (double)count);
    bool is_done = check_output(invocation, &outputs, i, &error) &&
                   job(invocation->operands.items[i], outputs.items[i], reporter, context, &error);
    status |= exit_status(invocation, is_done, &error);
  }
  paths_free(&outputs);
  return status;
}

int for_each_art(const Invocation *invocation, ArtJob *job, void *context) {
  const char *output = option_picture_path(invocation);
  if (!output)
    return EXIT_BAD_USAGE;
  if (path_has_ending(output, "/") || path_is_folder(output))
    return run_into_folder(invocation, output, job, context);
  if (invocation->operands.count > 1)
    return usage_error(invocation, "several pictures need a folder, as in -o out/");
  Error error;
  return exit_status(
      invocation,
      job(invocation->operands.items[0], output, &invocation->console->reporter, context, &error),
      &error);
}
