/* The file that is being edited. */
#pragma once

#include "geometry/mesh/mesh.h"

/* Tells one content of the file from another, in the form of an HTTP entity tag. */
typedef struct {
  char text[40];
} FileVersion;

typedef struct {
  const char *path; /* not owned */
  MeshSyntax syntax;
  /* As last read, for the comments and other properties that saving keeps. */
  Text text;
  Mesh mesh;
  FileVersion version;
  bool exists;
} MeshFile;

/* A missing file is no error, if its ending names a syntax. After an error the old state stays. */
bool mesh_file_read(MeshFile *file, Error *error);
void mesh_file_free(MeshFile *file);

bool mesh_file_version_on_disk(const MeshFile *file, FileVersion *version, Error *error);

/* The mesh's points that have the uids of those last read get their comments. That changes
 * the offsets in `mesh`. `version` is that of what was written. */
bool mesh_file_write(const MeshFile *file, Mesh *mesh, FileVersion *version, Error *error);
