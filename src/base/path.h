/* File names. Strings that these return are the caller's to free, and NULL if memory ran out. */
#pragma once

#include "base/array.h"
#include "base/message.h"

#include <stdio.h>

/* The file that `named` means when it is written inside the file `from`. */
char *path_resolve(const char *from, const char *named);

/* The folder that holds `path`; "." for a bare name. */
char *path_folder(const char *path);

/* `path` with its ending, if it has one, replaced by `ending`, such as ".png". */
char *path_with_ending(const char *path, const char *ending);

char *path_in_folder(const char *folder, const char *name);

/* Makes the folder and those above it, unless they exist. */
bool path_make_folder(const char *path, Error *error);
bool path_is_folder(const char *path);

/* Whether it can be read only once. */
bool path_is_pipe(const char *path);

/* Points into `path`. */
const char *path_base_name(const char *path);

/* Ignores letter case. */
bool path_has_ending(const char *path, const char *ending);

/* Whether both exist and are one file, under whatever names. */
bool path_is_same_file(const char *a, const char *b);

/* Whether `path` exists and, with all links followed, lies in or below `folder`. */
bool path_is_within(const char *path, const char *folder);

/* Opens a file for reading. If it is missing, the error suggests a neighbour of a like name. */
FILE *path_open(const char *path, Error *error);

/* Whether a regular file starts with these four bytes. A pipe is left unread. */
bool path_starts_with(const char *path, const char magic[4]);

/* Whether a regular file starts as no text could: with a NUL, or within a character. */
bool path_is_binary(const char *path);

/* Reads a whole file, for the caller to free even after a failure. One of more than `limit` bytes
 * is an error. */
bool path_read(const char *path, size_t limit, Bytes *bytes, Error *error);

/* The same for the rest of a file that is open, after what `bytes` holds of it. */
bool path_read_rest(FILE *file, const char *path, size_t limit, Bytes *bytes, Error *error);

/* It owns its strings. */
typedef ARRAY(char *) Paths;

/* Adds a copy. False if memory runs out. */
bool paths_add(Paths *paths, const char *path);
void paths_free(Paths *paths);
