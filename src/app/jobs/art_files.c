/* Chooses each result's kind and name, and sees that it destroys no input. */
#include "app/jobs/art_files.h"

#include "base/progress.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>
#include <string.h>

static bool write_mesh(const FormedArt *art, int most_triangles, MeshSyntax syntax, Output *output,
                       const Reporter *reporter, Error *error) {
  Bytes text = {0};
  bool ok = art_format_mesh(art, most_triangles, syntax, &text, reporter, error);
  if (ok)
    ok = output_write(output, text.items, text.count, error);
  free(text.items);
  return ok;
}

static bool write_result(const ArtJob *job, const FormedArt *art, const char *path, Output *output,
                         const Reporter *reporter, Error *error) {
  if (!formed_art_is_spared(art, path, error))
    return false;

  PictureOptions picture = job->picture;
  picture.reporter = reporter;
  if (job->look)
    return art_write_lit(art, job->look, &picture, output, error);
  MeshSyntax syntax;
  if (mesh_syntax_of_path(path, &syntax))
    return write_mesh(art, job->most_triangles, syntax, output, reporter, error);
  return art_write_map(art, &picture, output, error);
}

bool art_job_run(const ArtJob *job, const char *art_path, const char *output_path,
                 const Reporter *reporter, Error *error) {
  /* First, so that a folder that cannot be written shows before the work. */
  Output *output = output_open(output_path, error);
  if (!output)
    return false;

  Progress progress = progress_for(reporter);
  FormedArt art;
  bool ok = formed_art_load(&art, art_path, &job->form,
                            progress_until(&progress, form_share_of_job), error);
  if (ok)
    ok = write_result(job, &art, output_path, output, progress_until(&progress, 1), error);
  if (ok)
    ok = output_commit(output, error);

  output_close(output);
  formed_art_free(&art);
  return ok;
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

static bool prepare_folder(const char *folder, const char *const *art_paths, size_t count,
                           Paths *outputs, Error *error) {
  if (!array_reserve(outputs, count))
    return fail_memory(error);
  for (size_t i = 0; i < count; i++) {
    char *path = output_in_folder(folder, art_paths[i]);
    if (!path)
      return fail_memory(error);
    outputs->items[outputs->count++] = path;
  }
  return path_make_folder(folder, error);
}

/* One picture's result must replace neither another's, nor another picture. */
static bool check_output(const char *const *art_paths, const Paths *outputs, size_t index,
                         Error *error) {
  const char *path = outputs->items[index];
  for (size_t i = 0; i < index; i++) {
    if (!strcmp(outputs->items[i], path) && strcmp(art_paths[i], art_paths[index]) != 0)
      return fail(error, art_paths[index], "its output, %s, is also that of %s", path,
                  art_paths[i]);
  }

  bool exists = path_is_same_file(path, path);
  for (size_t i = 0; exists && i < outputs->count; i++) {
    if (!output_spares_input(path, art_paths[i], error))
      return false;
  }
  return true;
}

static bool run_each(const ArtJob *job, const char *const *art_paths, const Paths *outputs,
                     const Reporter *reporter) {
  Progress progress = progress_for(reporter);
  bool all_are_done = true;
  for (size_t i = 0; i < outputs->count; i++) {
    const Reporter *step = progress_until(&progress, (double)(i + 1) / (double)outputs->count);
    Error error;
    bool ok = check_output(art_paths, outputs, i, &error);
    if (ok)
      ok = art_job_run(job, art_paths[i], outputs->items[i], step, &error);
    if (!ok)
      report(reporter, &error);
    all_are_done &= ok;
  }
  return all_are_done;
}

bool art_job_run_all(const ArtJob *job, const char *const *art_paths, size_t count,
                     const char *folder, const Reporter *reporter) {
  Paths outputs = {0};
  Error error;
  bool ok = prepare_folder(folder, art_paths, count, &outputs, &error);
  if (ok)
    ok = run_each(job, art_paths, &outputs, reporter);
  else
    report(reporter, &error);
  paths_free(&outputs);
  return ok;
}
