#include "geometry/mesh/validation.h"

#include <stdio.h>
#include <string.h>

void validation_fault(MeshValidation *validation, Remedy remedy, size_t offset, const char *format,
                      ...) {
  bool is_first = !validation->faults ||
                  (remedy == NEEDS_AUTHOR && validation->faults == validation->repairable);
  validation->faults++;
  validation->repairable += remedy == REPAIRABLE;
  if (!is_first && !validation->reporter)
    return;
  Message later;
  Message *message = is_first ? &validation->first : &later;
  va_list arguments;
  va_start(arguments, format);
  message_format(message, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  message_locate(message, (Place){validation->text, offset});
  report(validation->reporter, message);
}

bool mesh_validation_accept(const MeshValidation *validation, bool repairs, Error *error) {
  if (!validation->faults || (repairs && validation->faults == validation->repairable))
    return true;
  *error = validation->first;
  if (repairs)
    message_hint(error, "--repair would have to guess here, so mend this by hand");
  else if (validation->faults == validation->repairable)
    message_hint(error, "\"lilac convert --repair IN OUT\" can mend this mesh");
  else if (validation->faults > 1)
    message_hint(error, "\"lilac check\" lists all %zu faults of this mesh", validation->faults);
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

bool mesh_validate(Mesh *mesh, MeshValidation *validation, Error *error) {
  const char *bytes = validation->text->bytes;
  char first = bytes[strspn(bytes, " \t\n")];
  *mesh = (Mesh){.syntax = first == '{' || first == '[' ? MESH_JSON : MESH_SHASTINA};
  bool ok =
      (mesh->syntax == MESH_JSON ? mesh_read_json : mesh_read_shastina)(mesh, validation, error) &&
      mesh_apply_rules(mesh, validation, error);
  if (!ok)
    mesh_free(mesh);
  return ok;
}
