/* The files of lua/ and web/, which cmake/embed.cmake builds into the program. */
#pragma once

#include "base/text.h"

/* Starts their paths in messages. */
#define BUILT_IN_FOLDER "<built in>/"

typedef struct {
  const char *name;  /* such as "lua/lilac/light.lua"; NULL ends the table */
  const char *bytes; /* a NUL follows them */
  size_t size;
} BuiltInFile;

/* Only the program has the pages. */
extern const BuiltInFile built_in_scripts[], built_in_pages[];

/* NULL if there is none of that name. */
const BuiltInFile *built_in_file(const BuiltInFile *table, const char *name);

/* The file as a text, with a path that says where it is. Release it with text_free. */
bool built_in_text(Text *text, const BuiltInFile *file, Error *error);
