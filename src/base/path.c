/* File names as POSIX has them, and the reading of whole files. */
#include "base/path.h"

#include "base/suggest.h"
#include "base/utf8.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* The umask narrows it. */
enum { NEW_FOLDER_MODE = 0777 };

/* Stricter than usual, since file names that share an ending look closer than they are. */
enum { MOST_NEIGHBOUR_EDITS = 2 };

/* For a file whose size is not known beforehand, such as a pipe. */
enum { READ_STEP_BYTES = 64 << 10 };

static char *join(const char *head, size_t head_size, const char *tail) {
  char *joined;
  if (asprintf(&joined, "%.*s%s", (int)head_size, head, tail) < 0)
    return NULL;
  return joined;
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

  /* The name may have been written on Windows. */
  for (char *at = path + folder_size; *at; at++)
    if (*at == '\\')
      *at = '/';
  return path;
}

char *path_folder(const char *path) {
  size_t size = (size_t)(path_base_name(path) - path);
  if (!size)
    return strdup(".");

  /* Only the root keeps its last slash. */
  return strndup(path, MAX(size - 1, 1));
}

char *path_with_ending(const char *path, const char *ending) {
  const char *name = path_base_name(path);
  const char *dot = strrchr(name, '.');
  bool has_ending = dot && dot > name;
  return join(path, has_ending ? (size_t)(dot - path) : strlen(path), ending);
}

char *path_in_folder(const char *folder, const char *name) {
  const char *separator = path_has_ending(folder, "/") ? "" : "/";
  char *path;
  if (asprintf(&path, "%s%s%s", folder, separator, name) < 0)
    return NULL;
  return path;
}

bool path_is_pipe(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

bool path_is_folder(const char *path) {
  struct stat status;
  return !stat(path, &status) && S_ISDIR(status.st_mode);
}

/* Cuts `path` short at each slash in turn. A failure shows when the last folder is made. */
static void make_folders_above(char *path) {
  for (char *at = path; *at; at++) {
    if (*at != '/' || at == path)
      continue;
    *at = 0;
    mkdir(path, NEW_FOLDER_MODE);
    *at = '/';
  }
}

bool path_make_folder(const char *path, Error *error) {
  char *copy = strdup(path);
  if (!copy)
    return fail_memory(error);
  make_folders_above(copy);
  free(copy);

  if (mkdir(path, NEW_FOLDER_MODE) == 0)
    return true;

  /* The message comes first, while errno is still that of mkdir. */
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
  if (stat(a, &first) != 0 || stat(b, &second) != 0)
    return false;
  return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool path_is_within(const char *path, const char *folder) {
  char real_path[PATH_MAX];
  char real_folder[PATH_MAX];
  if (!realpath(path, real_path) || !realpath(folder, real_folder))
    return false;

  size_t size = strlen(real_folder);
  bool is_root = size == 1;
  return !strncmp(real_path, real_folder, size) && (is_root || real_path[size] == '/');
}

static void suggest_neighbour(const char *path, Error *error) {
  char *folder = path_folder(path);
  if (!folder)
    return;
  DIR *listing = opendir(folder);
  free(folder);
  if (!listing)
    return;

  const char *name = path_base_name(path);
  Suggestion suggestion = suggest_start(name, strlen(name));
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
    if (entry->d_name[0] != '.' && strcmp(entry->d_name, name) != 0)
      suggest_offer(&suggestion, entry->d_name);
  closedir(listing);

  if (suggestion.distance <= MOST_NEIGHBOUR_EDITS)
    suggest_hint(&suggestion, error);
}

static void describe_open_failure(const char *path, Error *error) {
  int cause = errno;
  fail_errno(error, path, "cannot open");
  if (cause == ENOENT)
    suggest_neighbour(path, error);
  if (cause == EMFILE)
    message_hint(error, "each frame stays open: raise the limit of ulimit -n");
}

FILE *path_open(const char *path, Error *error) {
  FILE *file = fopen(path, "rbe");
  if (!file) {
    describe_open_failure(path, error);
    return NULL;
  }

  struct stat status;
  if (fstat(fileno(file), &status) == 0 && S_ISDIR(status.st_mode)) {
    fclose(file);
    fail(error, path, "this is a folder, where a file is needed");
    return NULL;
  }
  return file;
}

/* Reads up to `size` bytes from the start of a regular file, and returns how many. */
static size_t peek(const char *path, unsigned char *start, size_t size) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return 0;

  FILE *file = fopen(path, "rbe");
  if (!file)
    return 0;
  size_t count = fread(start, 1, size, file);
  fclose(file);
  return count;
}

bool path_starts_with(const char *path, const char magic[4]) {
  unsigned char start[4];
  size_t size = peek(path, start, sizeof start);
  return size == sizeof start && !memcmp(start, magic, sizeof start);
}

bool path_is_binary(const char *path) {
  unsigned char start[8];
  size_t size = peek(path, start, sizeof start);
  if (!size)
    return false;

  /* Text in UTF-16 holds NULs, but starts with a byte-order mark. */
  if (start[0] == 0xfe || start[0] == 0xff)
    return false;
  return utf8_is_continuation((char)start[0]) || memchr(start, 0, size);
}

bool path_read_rest(FILE *file, const char *path, size_t limit, Bytes *bytes, Error *error) {
  struct stat status;
  size_t expected = 0;
  if (fstat(fileno(file), &status) == 0)
    expected = (size_t)status.st_size;

  /* Asking for one byte more finds the end in the first read. */
  for (size_t room = expected + 1; !feof(file); room = READ_STEP_BYTES) {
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
  if (!file)
    return false;

  bool ok = path_read_rest(file, path, limit, bytes, error);
  fclose(file);
  return ok;
}

bool paths_add(Paths *paths, const char *path) {
  if (!array_reserve(paths, 1))
    return false;

  char *copy = strdup(path);
  if (!copy)
    return false;
  paths->items[paths->count++] = copy;
  return true;
}

void paths_free(Paths *paths) {
  ARRAY_EACH (path, paths)
    free(*path);
  free(paths->items);
  *paths = (Paths){0};
}
