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
  if (!path || !access(path, F_OK)) return path;
  for (char *c = path + folder_size; (c = strchr(c, '\\'));) *c = '/';
  return path;
}

char *path_folder(const char *path) {
  size_t size = (size_t)(path_base_name(path) - path);
  return size ? strndup(path, MAX(size - 1, 1)) : strdup(".");
}

char *path_with_ending(const char *path, const char *ending) {
  const char *name = path_base_name(path), *dot = strrchr(name, '.');
  return join(path, dot && dot > name ? (size_t)(dot - path) : strlen(path), ending);
}

bool path_has_ending(const char *path, const char *ending) {
  size_t size = strlen(path), ending_size = strlen(ending);
  return size >= ending_size && !strcasecmp(path + size - ending_size, ending);
}

bool path_is_same_file(const char *a, const char *b) {
  struct stat first, second;
  return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

bool path_is_within(const char *path, const char *folder) {
  char real_path[PATH_MAX], real_folder[PATH_MAX];
  if (!realpath(path, real_path) || !realpath(folder, real_folder)) return false;
  size_t size = strlen(real_folder);
  return !strncmp(real_path, real_folder, size) && (size == 1 || real_path[size] == '/');
}

static void suggest_neighbour(const char *path, Error *error) {
  char *folder = path_folder(path);
  DIR *listing = folder ? opendir(folder) : NULL;
  free(folder);
  if (!listing) return;
  const char *name = path_base_name(path);
  Suggestion suggestion = suggest_start(name, strlen(name));
  for (const struct dirent *entry; (entry = readdir(listing));)
    if (entry->d_name[0] != '.' && strcmp(entry->d_name, name) != 0)
      suggest_offer(&suggestion, entry->d_name);
  closedir(listing);
  /* Names that share an ending look closer than they are. */
  if (suggestion.distance <= 2) suggest_hint(&suggestion, error);
}

FILE *path_open(const char *path, Error *error) {
  FILE *file = fopen(path, "rbe");
  struct stat status;
  if (file && !fstat(fileno(file), &status) && S_ISDIR(status.st_mode)) {
    fclose(file);
    fail(error, path, "this is a folder, where a file is needed");
    return NULL;
  }
  if (file) return file;
  int cause = errno;
  fail_errno(error, path, "cannot open");
  if (cause == ENOENT) suggest_neighbour(path, error);
  if (cause == EMFILE) message_hint(error, "each frame stays open: raise the limit of ulimit -n");
  return NULL;
}

bool path_starts_with(const char *path, const char magic[4]) {
  struct stat status;
  char start[4];
  FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
  bool matches = file && fread(start, sizeof start, 1, file) && !memcmp(start, magic, sizeof start);
  if (file) fclose(file);
  return matches;
}
