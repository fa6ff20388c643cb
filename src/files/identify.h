/* Tells which of our formats a file holds: by its content, or by its ending if it is too broken. */
#pragma once

#include "base/text.h"

typedef enum { FILE_PNG, FILE_LOAD_SCRIPT, FILE_MESH, FILE_PALETTE, FILE_LUA } FileKind;

typedef struct {
  const char *path;
  FileKind kind;
  Text text; /* empty for a binary format */
} InputFile;

/* The caller frees the text, even after a failure. */
bool file_identify(InputFile *file, const char *path, Error *error);

/* For messages, as in "a palette". */
const char *file_kind_noun(FileKind kind);
