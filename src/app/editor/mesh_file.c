/* Versions are checksums, and comments survive a save by the offsets of their owners. */
#include "app/editor/mesh_file.h"

#include "base/limits.h"
#include "base/output.h"
#include "geometry/mesh/write.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

/* The offset of a new point or triangle: no annotation belongs to it. */
#define NO_OWNER (ANNOTATION_AT_END - 1)

/* By content, since a time stamp can be too coarse, and changes for nothing. */
static FileVersion version_of(const Bytes *bytes, bool exists) {
  FileVersion version = {"\"none\""};
  if (exists)
    snprintf(version.text, sizeof version.text, "\"%zx-%lx\"", bytes->count,
             crc32_z(0, (const Bytef *)bytes->items, bytes->count));
  return version;
}

static bool read_bytes(const char *path, Bytes *bytes, bool *exists, Error *error) {
  /* Any other reason than absence is for path_read to report. */
  *exists = access(path, F_OK) == 0 || errno != ENOENT;
  if (!*exists)
    return true;
  return path_read(path, (size_t)LIMIT_TEXT_MIB << 20, bytes, error);
}

static bool parse(MeshFile *file, const Bytes *bytes, Error *error) {
  if (!file->exists)
    return mesh_require_syntax(file->path, &file->syntax, error);

  if (!text_decode(&file->text, file->path, bytes->items, bytes->count, error))
    return false;
  if (!mesh_parse(&file->mesh, &file->text, error))
    return false;
  file->syntax = file->mesh.syntax;

  if (file->mesh.triangles.count > LIMIT_EDITOR_TRIANGLES)
    return fail(error, file->path, "the mesh has %zu triangles, and the editor's limit is %d",
                file->mesh.triangles.count, LIMIT_EDITOR_TRIANGLES);
  return true;
}

bool mesh_file_read(MeshFile *file, Error *error) {
  MeshFile fresh = {file->path};
  Bytes bytes = {0};
  bool ok = read_bytes(file->path, &bytes, &fresh.exists, error);
  if (ok)
    ok = parse(&fresh, &bytes, error);
  fresh.version = version_of(&bytes, fresh.exists);
  free(bytes.items);

  if (!ok) {
    mesh_file_free(&fresh);
    return false;
  }
  mesh_file_free(file);
  *file = fresh;
  return true;
}

void mesh_file_free(MeshFile *file) {
  text_free(&file->text);
  mesh_free(&file->mesh);
}

bool mesh_file_version_on_disk(const MeshFile *file, FileVersion *version, Error *error) {
  Bytes bytes = {0};
  bool exists;
  bool ok = read_bytes(file->path, &bytes, &exists, error);
  *version = version_of(&bytes, exists);
  free(bytes.items);
  return ok;
}

/* The uids of its first two points, as one number that sorts as the triangles do. */
static uint64_t first_edge(const Mesh *mesh, size_t triangle) {
  const uint32_t *corners = mesh->triangles.items[triangle].points;
  return (uint64_t)mesh->points.items[corners[0]].uid << 32 | mesh->points.items[corners[1]].uid;
}

/* Both meshes are sorted, so one pass pairs their points, and one their triangles. */
static void inherit_point_offsets(Mesh *mesh, const Mesh *old) {
  size_t at = 0;
  ARRAY_EACH (point, &mesh->points) {
    while (at < old->points.count && old->points.items[at].uid < point->uid)
      at++;
    bool is_old = at < old->points.count && old->points.items[at].uid == point->uid;
    point->offset = is_old ? old->points.items[at].offset : NO_OWNER;
  }
}

static void inherit_triangle_offsets(Mesh *mesh, const Mesh *old) {
  size_t at = 0;
  for (size_t i = 0; i < mesh->triangles.count; i++) {
    while (at < old->triangles.count && first_edge(old, at) < first_edge(mesh, i))
      at++;
    bool is_old = at < old->triangles.count && first_edge(old, at) == first_edge(mesh, i);
    mesh->triangles.items[i].offset = is_old ? old->triangles.items[at].offset : NO_OWNER;
  }
}

static bool format_with_annotations(const MeshFile *file, Mesh *mesh, Bytes *bytes, Error *error) {
  inherit_point_offsets(mesh, &file->mesh);
  inherit_triangle_offsets(mesh, &file->mesh);

  Annotations annotations = {0};
  bool ok = true;
  if (file->exists)
    ok = mesh_collect_annotations(&file->mesh, &file->text, &annotations, error);
  if (ok)
    ok = mesh_format(mesh, file->syntax, &annotations, bytes, error);
  free(annotations.items);
  return ok;
}

bool mesh_file_write(const MeshFile *file, Mesh *mesh, FileVersion *version, Error *error) {
  Bytes bytes = {0};
  bool ok = format_with_annotations(file, mesh, &bytes, error);
  if (ok)
    ok = output_save(file->path, bytes.items, bytes.count, error);
  *version = version_of(&bytes, true);
  free(bytes.items);
  return ok;
}
