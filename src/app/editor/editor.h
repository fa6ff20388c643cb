/* The mesh editor's state, and its answers to the page's requests. */
#pragma once

#include "app/editor/http.h"
#include "app/editor/mesh_file.h"
#include "render/resources/formed_art.h"

typedef struct {
  MeshFile file;
  FormedArt art;
  Mesh inflated; /* what a file that does not exist starts from */
  Bytes shown;   /* the text of the mesh whose form the art has */
} Editor;

/* The paths must outlive the editor, which the caller frees even after a failure. */
bool editor_open(Editor *editor, const char *art_path, const char *mesh_path, FormOptions options,
                 int most_triangles, const Reporter *reporter, Error *error);
void editor_free(Editor *editor);

RequestHandler editor_answer;

/* Reads the request's body. The caller frees the mesh even after a failure. */
bool editor_parse_mesh(const Request *request, Mesh *mesh, Error *error);
