#include "app/jobs/render.h"

#include "render/project/project.h"

#include <stdlib.h>
#include <string.h>

static bool save_picture(const Project *project, const char *path, const RenderOptions *options,
                         Error *error) {
  ScriptOptions script = project_script(project);
  Shading shading;
  bool ok = shading_start(&shading, &script, options, error) &&
            output_spares_input(path, project->text.path, error) &&
            shading_save(&shading, path, error);
  shading_free(&shading);
  return ok;
}

static bool conclude(Project *project, bool ok) {
  const ScriptSettings *settings = project->resources.settings;
  if (ok)
    resources_warn_of_colour_spaces(&project->resources, settings->reporter);
  if (ok)
    settings_warn_of_unread_parameters(settings, project->script_path);
  project_free(project);
  return ok;
}

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error) {
  Project project;
  return conclude(&project, project_load(&project, script_path, &options->script, error) &&
                                save_picture(&project, output_path, options, error));
}

bool render_to_rows(const char *script_path, RowTaker *take, void *context,
                    const RenderOptions *options, Error *error) {
  Project project;
  if (!project_load(&project, script_path, &options->script, error))
    return conclude(&project, false);
  ScriptOptions script = project_script(&project);
  Shading shading;
  bool ok = shading_start(&shading, &script, options, error) &&
            pipeline_pass_rows(&shading.picture, take, context, error);
  shading_free(&shading);
  return conclude(&project, ok);
}

/* Counts the frames in the pattern, and fills them in if there is a printer. */
static int expand_pattern(const char *pattern, int frame, Printer *name) {
  int count = 0;
  for (const char *at = pattern; *at; at++) {
    if (*at != '%' || *++at == '%') {
      if (name)
        print_to(name, "%c", *at);
      continue;
    }
    size_t digits = strspn(at, "0123456789");
    if (digits > 3 || at[digits] != 'd')
      return -1;
    if (name)
      print_to(name, "%0*d", (int)strtol(at, NULL, 10), frame);
    at += digits, count++;
  }
  return count;
}

int pattern_count_frames(const char *pattern) {
  return expand_pattern(pattern, 0, NULL);
}

static bool save_frame(Project *project, const Animation *animation, int frame,
                       RenderOptions options, Error *error) {
  double done = frame - animation->first;
  double count = animation->last - animation->first + 1;
  Stage stage;
  options.script.reporter =
      stage_begin(&stage, options.script.reporter, done / count, (done + 1) / count);
  options.explains &= frame == animation->first;
  Printer name = {0};
  expand_pattern(animation->pattern, frame, &name);
  bool ok = (!name.failed || fail_memory(error)) &&
            (frame == animation->first ||
             resources_restart(&project->resources, options.script.reporter, error)) &&
            save_picture(project, name.bytes.items, &options, error);
  if (!ok)
    message_append(error, ", in frame %d", frame);
  free(name.bytes.items);
  return ok;
}

bool render_animation(const char *script_path, const Animation *animation,
                      const RenderOptions *options, Error *error) {
  char number[16];
  ScriptSettings settings = options->script;
  settings.parameters = calloc(++settings.parameter_count, sizeof(Parameter));
  if (!settings.parameters)
    return fail_memory(error);
  for (size_t i = 0; i < options->script.parameter_count; i++)
    settings.parameters[i] = options->script.parameters[i];
  settings.parameters[options->script.parameter_count] = (Parameter){FRAME_PARAMETER, number};
  snprintf(number, sizeof number, "%d", animation->first);
  Project project;
  bool ok = project_load(&project, script_path, &settings, error);
  for (int frame = animation->first; ok && frame <= animation->last; frame++) {
    snprintf(number, sizeof number, "%d", frame);
    ok = save_frame(&project, animation, frame, *options, error);
  }
  ok = conclude(&project, ok);
  free(settings.parameters);
  return ok;
}
