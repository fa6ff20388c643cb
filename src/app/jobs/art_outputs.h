/* What is made of a figure: a lit picture, a normal map or a mesh. */
#pragma once

#include "app/jobs/formed_art.h"
#include "app/jobs/look.h"
#include "base/output.h"

bool figure_write_flat(const Figure *figure, Output *output, Error *error);
bool figure_write_lit(const Figure *figure, const Look *look, Output *output,
                      const Reporter *reporter, Error *error);
bool figure_write_map(const Figure *figure, Output *output, const Reporter *reporter, Error *error);

/* Each of these loads the art and writes one file. */

bool relight_to_file(const char *art_path, const char *path, const FigureOptions *options,
                     const Look *look, Error *error);

/* A mesh if the path has a mesh's ending, and otherwise a normal map. */
bool inflate_to_file(const char *art_path, const char *path, const FigureOptions *options,
                     int most_triangles, Error *error);
