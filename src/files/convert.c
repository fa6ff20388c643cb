#include "files/convert.h"

#include "files/identify.h"
#include "mesh/repair.h"
#include "mesh/write.h"

#include <stdlib.h>

bool convert_knows_ending(const char *output_path) {
  MeshSyntax syntax;
  return mesh_syntax_of_path(output_path, &syntax);
}

static bool accept_faults(const MeshReview *review, bool repair, Error *error) {
  if (!review->faults || (repair && review->faults == review->repairable)) return true;
  mesh_review_error(review, error);
  if (repair) message_hint(error, "--repair would have to guess here, so mend this by hand");
  return false;
}

static void note_losses(const Mesh *mesh, const Asides *asides, const char *path,
                        const Reporter *reporter) {
  Message note;
  if (asides->count) {
    message_set(&note, MESSAGE_NOTE, path, "%s",
                mesh->syntax == MESH_JSON
                    ? "other properties are left out, since Shastina has no place for them"
                    : "comments are left out, since JSON has no place for them");
    report(reporter, &note);
  }
}

static bool convert_mesh(const Text *text, const char *output_path, const ConvertOptions *options,
                         Error *error) {
  MeshSyntax syntax;
  if (!mesh_syntax_of_path(output_path, &syntax))
    return fail(error, output_path, "a mesh can be written only as .lmesh or .json");
  Mesh mesh;
  Asides asides = {0};
  MeshReview review = {.text = text};
  bool ok = mesh_review(&mesh, &review, error) && accept_faults(&review, options->repair, error) &&
            mesh_collect_asides(&mesh, text, &asides, error) &&
            (!review.faults || mesh_repair(&mesh, &review, options->reporter, error)) &&
            mesh_save(&mesh, syntax, syntax == mesh.syntax ? &asides : NULL, output_path, error);
  if (ok && syntax != mesh.syntax) note_losses(&mesh, &asides, text->path, options->reporter);
  free(asides.items);
  mesh_free(&mesh);
  return ok;
}

bool file_convert(const char *input_path, const char *output_path, const ConvertOptions *options,
                  Error *error) {
  InputFile file;
  bool ok = file_identify(&file, input_path, error);
  if (ok && file.kind == FILE_MESH)
    ok = convert_mesh(&file.text, output_path, options, error);
  else if (ok)
    ok =
        fail(error, input_path, "this is %s, which has no other format", file_kind_noun(file.kind));
  text_free(&file.text);
  return ok;
}
