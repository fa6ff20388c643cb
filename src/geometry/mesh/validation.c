/* Runs a reader and then the rules, and keeps count of the faults that they find. */
#include "geometry/mesh/validation.h"

#include "geometry/mesh/json_cursor.h"
#include "geometry/mesh/write.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_all_repairable(const MeshValidation *validation) {
  assert(validation->repairable <= validation->faults);
  return validation->repairable == validation->faults;
}

void validation_fault(MeshValidation *validation, Remedy remedy, size_t offset, const char *format,
                      ...) {
  bool is_first = !validation->faults || (remedy == NEEDS_AUTHOR && is_all_repairable(validation));
  validation->faults++;
  if (remedy == REPAIRABLE)
    validation->repairable++;
  if (!is_first && !validation->reporter)
    return;

  Message later;
  Message *message = is_first ? &validation->first : &later;
  va_list arguments;
  va_start(arguments, format);
  message_format(message, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);

  if (validation->text)
    message_locate(message, (Place){validation->text, offset});
  report(validation->reporter, message);
}

static void hint_at_command(const MeshValidation *validation, bool repairs, Error *error) {
  if (repairs)
    message_hint(error, "--repair would have to guess here, so mend this by hand");
  else if (is_all_repairable(validation))
    message_hint(error, "\"lilac convert --repair IN OUT\" can mend this mesh");
  else if (validation->faults > 1)
    message_hint(error, "\"lilac check\" lists all %zu faults of this mesh", validation->faults);
}

bool mesh_validation_accept(const MeshValidation *validation, bool repairs, Error *error) {
  if (!validation->faults || (repairs && is_all_repairable(validation)))
    return true;

  *error = validation->first;
  if (validation->text)
    hint_at_command(validation, repairs, error);
  return false;
}

static MeshLabel item_label(const Mesh *mesh, const char *noun, const char *array, size_t index) {
  MeshLabel label;
  if (mesh->syntax == MESH_JSON)
    snprintf(label.text, sizeof label.text, "%s[%zu]", array, index);
  else
    snprintf(label.text, sizeof label.text, "%s %zu", noun, index);
  return label;
}

MeshLabel mesh_point_label(const Mesh *mesh, size_t index) {
  return item_label(mesh, "point", "points", index);
}

MeshLabel mesh_triangle_label(const Mesh *mesh, size_t index) {
  return item_label(mesh, "triangle", "tris", index);
}

/* An array is no mesh, but the JSON reader is the one to say so. */
static MeshSyntax syntax_of_text(const Text *text) {
  Place start = json_cursor_at(text, 0);
  char first = json_peek(&start);
  return first == '{' || first == '[' ? MESH_JSON : MESH_SHASTINA;
}

static bool read_mesh(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error) {
  *mesh = (Mesh){.syntax = syntax_of_text(text)};
  if (mesh->syntax == MESH_JSON)
    return mesh_read_json(mesh, text, validation, error);
  return mesh_read_shastina(mesh, text, validation, error);
}

static bool validate_text(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error) {
  bool ok = read_mesh(mesh, text, validation, error);
  if (ok)
    ok = mesh_apply_rules(mesh, validation, error);
  if (!ok)
    mesh_free(mesh);
  return ok;
}

bool mesh_validate(Mesh *mesh, MeshValidation *validation, Error *error) {
  assert(validation->text);
  return validate_text(mesh, validation->text, validation, error);
}

static bool text_of_draft(Text *text, const Mesh *draft, Error *error) {
  Bytes json = {0};
  bool ok = mesh_format(draft, MESH_JSON, NULL, &json, error);
  if (ok)
    ok = text_decode(text, "", json.items, json.count, error);
  free(json.items);
  return ok;
}

/* By way of its JSON, so that the reader's checks of ranges and uids are the only ones. */
bool mesh_validate_draft(Mesh *mesh, const Mesh *draft, MeshValidation *validation, Error *error) {
  assert(!validation->text);

  *mesh = (Mesh){0};
  Text text;
  if (!text_of_draft(&text, draft, error))
    return false;

  bool ok = validate_text(mesh, &text, validation, error);
  text_free(&text);
  return ok;
}
