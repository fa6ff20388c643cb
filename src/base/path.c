#include "base/path.h"

#include "base/suggest.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static char *join(const char *head, size_t head_size, const char *tail) {
  char *joined;
  return asprintf(&joined, "%.*s%s", (int)head_size, head, tail) < 0 ? NULL : joined;
}

const char *path_base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

char *path_resolve(const char *from, const char *named) {
  size_t folder_size = named[0] == '/' ? 0 : (size_t)(path_base_name(from) - from);
  char *path = join(from, folder_size, named);
  if (!path || !access(path, F_OK))
    return path;
  for (char *c = path + folder_size; (c = strchr(c, '\\'));)
    *c = '/';
  return path;
}

char *path_folder(const char *path) {
  size_t size = (size_t)(path_base_name(path) - path);
  return size ? strndup(path, MAX(size - 1, 1)) : strdup(".");
}

char *path_with_ending(const char *path, const char *ending) {
  const char *name = path_base_name(path);
  const char *dot = strrchr(name, '.');
  return join(path, dot && dot > name ? (size_t)(dot - path) : strlen(path), ending);
}

char *path_in_folder(const char *folder, const char *name) {
  char *path;
  return asprintf(&path, "%s%s%s", folder, path_has_ending(folder, "/") ? "" : "/", name) < 0
             ? NULL
             : path;
}

bool path_is_folder(const char *path) {
  struct stat status;
  return !stat(path, &status) && S_ISDIR(status.st_mode);
}

bool path_make_folder(const char *path, Error *error) {
  char *part = strdup(path);
  if (!part)
    return fail_memory(error);
  for (char *slash = part; *slash && (slash = strchr(slash + 1, '/')); *slash = '/')
    *slash = 0, mkdir(part, 0777);
  free(part);
  if (!mkdir(path, 0777))
    return true;
  fail_errno(error, path, "cannot make the folder");
  return path_is_folder(path);
}

bool path_has_ending(const char *path, const char *ending) {
  size_t size = strlen(path);
  size_t ending_size = strlen(ending);
  return size >= ending_size && !strcasecmp(path + size - ending_size, ending);
}

bool path_is_same_file(const char *a, const char *b) {
  struct stat first;
  struct stat second;
  return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

bool path_is_within(const char *path, const char *folder) {
  char real_path[PATH_MAX];
  char real_folder[PATH_MAX];
  if (!realpath(path, real_path) || !realpath(folder, real_folder))
    return false;
  size_t size = strlen(real_folder);
  return !strncmp(real_path, real_folder, size) && (size == 1 || real_path[size] == '/');
}

static void suggest_neighbour(const char *path, Error *error) {
  char *folder = path_folder(path);
  DIR *listing = folder ? opendir(folder) : NULL;
  free(folder);
  if (!listing)
    return;
  const char *name = path_base_name(path);
  Suggestion suggestion = suggest_start(name, strlen(name));
  for (const struct dirent *entry; (entry = readdir(listing));)
    if (entry->d_name[0] != '.' && strcmp(entry->d_name, name) != 0)
      suggest_offer(&suggestion, entry->d_name);
  closedir(listing);
  /* Names that share an ending look closer than they are. */
  if (suggestion.distance <= 2)
    suggest_hint(&suggestion, error);
}

FILE *path_open(const char *path, Error *error) {
  FILE *file = fopen(path, "rbe");
  struct stat status;
  if (file && !fstat(fileno(file), &status) && S_ISDIR(status.st_mode)) {
    fclose(file);
    fail(error, path, "this is a folder, where a file is needed");
    return NULL;
  }
  if (file)
    return file;
  int cause = errno;
  fail_errno(error, path, "cannot open");
  if (cause == ENOENT)
    suggest_neighbour(path, error);
  if (cause == EMFILE)
    message_hint(error, "each frame stays open: raise the limit of ulimit -n");
  return NULL;
}

static size_t peek(const char *path, unsigned char *start, size_t size) {
  struct stat status;
  FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
  size = file ? fread(start, 1, size, file) : 0;
  if (file)
    fclose(file);
  return size;
}

bool path_starts_with(const char *path, const char magic[4]) {
  unsigned char start[4];
  return peek(path, start, sizeof start) == sizeof start && !memcmp(start, magic, sizeof start);
}

bool path_is_binary(const char *path) {
  unsigned char start[8];
  size_t size = peek(path, start, sizeof start);
  return size && start[0] < 0xfe && ((start[0] & 0xc0) == 0x80 || memchr(start, 0, size));
}

static bool read_all(FILE *file, const char *path, size_t limit, Bytes *bytes, Error *error) {
  struct stat status;
  size_t expected = fstat(fileno(file), &status) ? 0 : (size_t)status.st_size;
  for (size_t room = expected + 1; !feof(file); room = 1 << 16) {
    if (MAX(expected, bytes->count) > limit)
      return fail(error, path, "the file is too large: its limit is %zu MiB", limit >> 20);
    if (!array_reserve(bytes, room))
      return fail_memory(error);
    bytes->count += fread(bytes->items + bytes->count, 1, room, file);
    if (ferror(file))
      return fail_errno(error, path, "cannot read");
  }
  return true;
}

bool path_read(const char *path, size_t limit, Bytes *bytes, Error *error) {
  FILE *file = path_open(path, error);
  bool ok = file && read_all(file, path, limit, bytes, error);
  if (file)
    fclose(file);
  return ok;
}

bool paths_add(Paths *paths, const char *path) {
  char *copy = array_reserve(paths, 1) ? strdup(path) : NULL;
  if (copy)
    paths->items[paths->count++] = copy;
  return copy != NULL;
}

void paths_free(Paths *paths) {
  ARRAY_EACH (path, paths)
    free(*path);
  free(paths->items);
  *paths = (Paths){0};
}
