/* Writes a project to start from. */
#pragma once

#include "render/resources/formed_art.h"

#define NEW_LOAD_SCRIPT "picture.lilac"

/* Writes nothing if any of its files exists. */
bool new_project_write(const char *folder, const char *art_path, const FormOptions *options,
                       int most_triangles, const Reporter *reporter, Error *error);
