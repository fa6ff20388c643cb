#include "base/output.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct Output {
  char *name;   /* as the user gave it */
  char *target; /* the file to replace, links followed; NULL for a stream */
  char *folder;
  int descriptor;
  Bytes *memory;
  bool replaces;
  struct stat replaced;
};

static bool write_all(int descriptor, const char *bytes, size_t size) {
  while (size) {
    ssize_t written = write(descriptor, bytes, size);
    if (written < 0 && errno == EINTR)
      continue;
    if (written < 0)
      return false;
    bytes += written;
    size -= (size_t)written;
  }
  return true;
}

/* Follows links even where the last one points at a file that does not exist yet. */
static char *follow_links(const char *path) {
  char *target = strdup(path);
  char link[PATH_MAX];
  for (int hops = 0; target && hops < 40; hops++) {
    ssize_t size = readlink(target, link, sizeof link - 1);
    if (size < 0)
      break;
    link[size] = 0;
    char *next = path_resolve(target, link);
    free(target);
    target = next;
  }
  return target;
}

static sigset_t hold_signals(void) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  return before;
}

/* Tries `create` on hidden names beside the target until one is free. */
static int at_spare_name(const Output *output, int (*create)(const Output *, const char *),
                         char name[PATH_MAX]) {
  for (int attempt = 0;; attempt++) {
    snprintf(name, PATH_MAX, "%s/.lilac-%ld-%d.tmp", output->folder, (long)getpid(), attempt);
    int result = create(output, name);
    if (result >= 0 || errno != EEXIST)
      return result;
  }
}

static int create_empty(const Output *output, const char *name) {
  (void)output;
  return open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static int create_link(const Output *output, const char *name) {
  char self[64];
  snprintf(self, sizeof self, "/proc/self/fd/%d", output->descriptor);
  return linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW);
}

static int open_nameless(const Output *output) {
  int descriptor = open(output->folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
  if (descriptor >= 0)
    return descriptor;
  /* FAT and network file systems have no O_TMPFILE. */
  char name[PATH_MAX];
  sigset_t before = hold_signals();
  descriptor = at_spare_name(output, create_empty, name);
  if (descriptor >= 0)
    unlink(name);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return descriptor;
}

static int open_destination(Output *output, const char *path) {
  if (!strcmp(path, "-"))
    return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  output->replaces = !stat(path, &output->replaced);
  if (!output->replaces && (errno != ENOENT || !path[0]))
    return -1;
  if (output->replaces && !S_ISREG(output->replaced.st_mode))
    return open(path, O_WRONLY | O_CLOEXEC);
  if (output->replaces && access(path, W_OK))
    return -1;
  output->target = follow_links(path);
  output->folder = output->target ? path_folder(output->target) : NULL;
  return output->folder ? open_nameless(output) : -1;
}

Output *output_open(const char *path, Error *error) {
  Output *output = calloc(1, sizeof *output);
  if (output)
    output->name = strdup(strcmp(path, "-") != 0 ? path : "standard output");
  if (!output || !output->name) {
    free(output);
    fail_memory(error);
    return NULL;
  }
  output->descriptor = open_destination(output, path);
  if (output->descriptor >= 0)
    return output;
  bool no_folder = errno == ENOENT && output->folder;
  fail_errno(error, output->name, "cannot write");
  if (no_folder)
    message_hint(error, "make the folder \"%s\" first", output->folder);
  output_close(output);
  return NULL;
}

Output *output_in_memory(Bytes *bytes, Error *error) {
  Output *output = malloc(sizeof *output);
  if (output || fail_memory(error))
    *output = (Output){.descriptor = -1, .memory = bytes};
  return output;
}

bool output_write(Output *output, const void *bytes, size_t size, Error *error) {
  if (output->memory)
    return bytes_append(output->memory, bytes, size) || fail_memory(error);
  return write_all(output->descriptor, bytes, size) ||
         fail_errno(error, output->name, "cannot write");
}

static bool copy_contents(int from, int to) {
  char buffer[1 << 16];
  ssize_t size;
  for (off_t at = 0; (size = pread(from, buffer, sizeof buffer, at)) > 0; at += size)
    if (!write_all(to, buffer, (size_t)size))
      return false;
  return size == 0;
}

static void keep_permissions(const Output *output, const char *name) {
  if (!output->replaces)
    return;
  /* Only some users and file systems allow these, and the picture matters more. */
  (void)!chown(name, output->replaced.st_uid, output->replaced.st_gid);
  chmod(name, output->replaced.st_mode & 0777);
}

static bool publish(const Output *output, Error *error) {
  char name[PATH_MAX];
  bool ok = at_spare_name(output, create_link, name) == 0;
  if (!ok) {
    int copy = at_spare_name(output, create_empty, name);
    if (copy < 0)
      return fail_errno(error, output->name, "cannot write");
    ok = copy_contents(output->descriptor, copy);
    ok = !close(copy) && ok;
  }
  if (ok)
    keep_permissions(output, name);
  if (ok && !rename(name, output->target))
    return true;
  fail_errno(error, output->name, "cannot write");
  unlink(name);
  return false;
}

bool output_commit(Output *output, Error *error) {
  if (!output->target)
    return true;
  sigset_t before = hold_signals();
  bool ok = publish(output, error);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return ok;
}

void output_close(Output *output) {
  if (!output)
    return;
  if (output->descriptor >= 0)
    close(output->descriptor);
  free(output->name);
  free(output->target);
  free(output->folder);
  free(output);
}

bool output_save(const char *path, const void *bytes, size_t size, Error *error) {
  Output *output = output_open(path, error);
  bool ok = output && output_write(output, bytes, size, error) && output_commit(output, error);
  output_close(output);
  return ok;
}

bool output_spares_input(const char *path, const char *input_path, Error *error) {
  if (!strcmp(path, "-") || !path_is_same_file(path, input_path))
    return true;
  fail(error, path, "the output would overwrite an input, %s", input_path);
  return fail_hint(error, "name another file for it, as with -o");
}

bool output_spares_inputs(const char *path, const Paths *inputs, Error *error) {
  ARRAY_EACH (input, inputs)
    if (!output_spares_input(path, *input, error))
      return false;
  return true;
}
