/* Writes a project to start from. */
#pragma once

#include "form/parts/silhouette.h"

#define STARTER_LOAD_SCRIPT "picture.lilac"

/* Writes nothing if any of its files exists. */
bool starter_write(const char *folder, const char *art_path, const InflateOptions *options,
                   int most_triangles, Error *error);
