#include "app/jobs/draw.h"

#include "app/jobs/identify.h"
#include "base/output.h"
#include "geometry/scene/outputs.h"

#include <string.h>

static bool list_holos(const InputFile *file, const char *output_path, const HolosTarget *target,
                       DrawList *list, Error *error) {
  Holos holos;
  bool ok = file_load_holos(file, target, &holos, error) &&
            output_spares_inputs(output_path, &holos.inputs, error) &&
            holos_to_draw_list(&holos, (double)target->width / target->height, list, error);
  holos_free(&holos);
  return ok;
}

bool file_draw(const char *input_path, const char *output_path, const DrawOptions *options,
               const ScriptSettings *settings, Error *error) {
  InputFile file;
  DrawList list = {0};
  bool ok = file_identify(&file, input_path, error);
  if (ok && !file_may_be_holos(&file) && file.kind != FILE_SCENE) {
    ok = fail(error, input_path, "this is %s, which has no shapes to draw",
              file_kind_noun(file.kind));
    if (file.kind == FILE_MESH || file.kind == FILE_LOAD_SCRIPT)
      message_hint(error, "use lilac %s", file.kind == FILE_MESH ? "bake" : "render");
  }
  DrawOptions chosen = *options;
  if (ok && file.kind == FILE_SCENE) {
    /* Light enough to show the default black. */
    memcpy(chosen.background, (uint8_t[]){228, 226, 234, 255}, sizeof chosen.background);
    ok = output_spares_input(output_path, input_path, error) &&
         scene_draw_list(&file.text, (double)options->width / options->height, true,
                         &(SceneOptions){.is_compatible = options->is_compatible,
                                         .reporter = options->reporter},
                         &list, error);
  } else if (ok) {
    ok = list_holos(&file, output_path, &(HolosTarget){options->width, options->height, settings},
                    &list, error);
  }
  bool shows_any;
  ok = ok && draw_to_png(&list, output_path, &chosen, &shows_any, error);
  if (ok && !shows_any) {
    Message warning;
    message_set(&warning, MESSAGE_WARNING, input_path, "nothing is drawn");
    if (list.shape_count)
      message_hint(&warning, "every shape is out of view, too small or transparent%s",
                   file.kind == FILE_LUA ? "; a camera needs a projection, and a colour its alpha"
                                         : "");
    report(options->reporter, &warning);
  }
  if (ok)
    settings_warn_of_unread_parameters(settings, input_path);
  draw_list_free(&list);
  text_free(&file.text);
  return ok;
}
