#include "mesh/review.h"

#include <stdio.h>
#include <string.h>

void review_fault(MeshReview *review, Remedy remedy, size_t offset, const char *format, ...) {
  bool is_first =
      !review->faults || (remedy == NEEDS_AUTHOR && review->faults == review->repairable);
  review->faults++;
  review->repairable += remedy == REPAIRABLE;
  if (!is_first && !review->reporter) return;
  Message later, *message = is_first ? &review->first : &later;
  va_list arguments;
  va_start(arguments, format);
  message_format(message, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  message_locate(message, (Place){review->text, offset});
  report(review->reporter, message);
}

bool mesh_review_accept(const MeshReview *review, bool repairs, Error *error) {
  if (!review->faults || (repairs && review->faults == review->repairable)) return true;
  *error = review->first;
  if (repairs)
    message_hint(error, "--repair would have to guess here, so mend this by hand");
  else if (review->faults == review->repairable)
    message_hint(error, "\"lilac convert --repair IN OUT\" can mend this mesh");
  else if (review->faults > 1)
    message_hint(error, "\"lilac check\" lists all %zu faults of this mesh", review->faults);
  return false;
}

static MeshLabel label(const Mesh *mesh, const char *noun, const char *array, size_t index) {
  MeshLabel label;
  if (mesh->syntax == MESH_JSON)
    snprintf(label.text, sizeof label.text, "%s[%zu]", array, index);
  else
    snprintf(label.text, sizeof label.text, "%s %zu", noun, index);
  return label;
}

MeshLabel mesh_point_label(const Mesh *mesh, size_t index) {
  return label(mesh, "point", "points", index);
}

MeshLabel mesh_triangle_label(const Mesh *mesh, size_t index) {
  return label(mesh, "triangle", "tris", index);
}

bool mesh_review(Mesh *mesh, MeshReview *review, Error *error) {
  const char *bytes = review->text->bytes;
  char first = bytes[strspn(bytes, " \t\n")];
  *mesh = (Mesh){.syntax = first == '{' || first == '[' ? MESH_JSON : MESH_SHASTINA};
  bool ok =
      (mesh->syntax == MESH_JSON ? mesh_read_json : mesh_read_shastina)(mesh, review, error) &&
      mesh_apply_rules(mesh, review, error);
  if (!ok) mesh_free(mesh);
  return ok;
}
