/* The mesh editor's state, and its answers to the page's requests. */
#pragma once

#include "app/editor/http.h"
#include "app/editor/mesh_file.h"
#include "app/jobs/formed_art.h"

/* It must not be moved. */
typedef struct {
  MeshFile file;
  Figure figure;
  Mesh inflated; /* what a file that does not exist starts from */
  Bytes shown;   /* the text of the mesh whose form the figure has */
} Editor;

/* The paths must outlive the editor, which the caller frees even after a failure. */
bool editor_open(Editor *editor, const char *art_path, const char *mesh_path,
                 const InflateOptions *options, int most_triangles, Error *error);
void editor_free(Editor *editor);

RequestHandler editor_answer;
