/* Looks files up in the tables that the build generates. */
#include "base/built_in.h"

#include <stdio.h>
#include <string.h>

const BuiltInFile *built_in_file(const BuiltInFile *table, const char *name) {
  for (const BuiltInFile *file = table; file->name; file++)
    if (!strcmp(file->name, name))
      return file;
  return NULL;
}

bool built_in_text(Text *text, const BuiltInFile *file, Error *error) {
  char path[128];
  snprintf(path, sizeof path, BUILT_IN_FOLDER "%s", file->name);
  return text_decode(text, path, file->bytes, file->size, error);
}
