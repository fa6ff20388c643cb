/* Whatever can be repaired must read back as valid in both syntaxes, and draw. SYNTAX is the one
 * that this target takes. */
#include "fuzz.h"

#include "geometry/mesh/repair.h"
#include "geometry/mesh/scanline.h"
#include "geometry/mesh/write.h"

#ifndef SYNTAX
#define SYNTAX MESH_SHASTINA
#endif

static void read_back(const Mesh *mesh, MeshSyntax syntax, Annotations *annotations) {
  Bytes bytes = {0};
  Text text;
  Mesh again;
  Error error;
  REQUIRE(mesh_format(mesh, syntax, annotations, &bytes, &error));
  REQUIRE(text_decode(&text, "", bytes.items, bytes.count, &error));
  REQUIRE(mesh_parse(&again, &text, &error));
  REQUIRE(again.points.count == mesh->points.count &&
          again.triangles.count == mesh->triangles.count);
  mesh_free(&again);
  text_free(&text);
  free(bytes.items);
}

static void draw(const Mesh *mesh) {
  enum { SIDE = 9 };
  Band band = {{SIDE, SIDE, 1}, 0, SIDE};
  uint32_t owners[SIDE * SIDE];
  SampleBuffer buffer;
  Samples normals = samples_in(&buffer);
  Scanline scanline;
  REQUIRE(scanline_build(&scanline, mesh, SIDE, SIDE, &(Error){0}));
  scanline_cover(&scanline, &band, owners);
  for (Span span = {0}; band_next_span(&band, &span);) {
    scanline_directions(&scanline, &band, owners, span, INTERPOLATE_ON_SPHERE, &normals);
    for (int i = 0; i < SIDE; i++) {
      double length =
          vec3_length((Vec3){buffer.planes[0][i], buffer.planes[1][i], buffer.planes[2][i]});
      REQUIRE(fabs(length - span_mask_has(&normals.present, i)) < 1e-3);
    }
  }
  scanline_free(&scanline);
}

static bool read_and_repair(const Text *text, Mesh *mesh, Annotations *annotations, Error *error) {
  MeshValidation validation = {.text = text, .reporter = &(Reporter){0}};
  if (!mesh_validate(mesh, &validation, error))
    return false;
  if (!mesh_validation_accept(&validation, true, error))
    return false;
  if (!mesh_collect_annotations(mesh, text, annotations, error))
    return false;
  return mesh_repair(mesh, &validation, NULL, error);
}

static bool repair(const Text *text, Error *error) {
  char first = text->bytes[strspn(text->bytes, " \t\n")];
  if ((first == '{' || first == '[' ? MESH_JSON : MESH_SHASTINA) != SYNTAX)
    return true;
  Mesh mesh;
  Annotations annotations = {0};
  bool ok = read_and_repair(text, &mesh, &annotations, error);
  if (ok) {
    for (MeshSyntax syntax = MESH_SHASTINA; syntax <= MESH_JSON; syntax++)
      read_back(&mesh, syntax, syntax == SYNTAX ? &annotations : NULL);
    draw(&mesh);
  }
  mesh_free(&mesh);
  free(annotations.items);
  return ok;
}

FUZZ_TEXT(repair)
