/* Output files on a file system that lacks O_TMPFILE or is full, simulated by wrapping calls. */
#include "unit.h"

#include "base/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int refused_opens, writes_until_full;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
int __real_open64(const char *path, int flags, mode_t mode);
int __wrap_open64(const char *path, int flags, mode_t mode);
ssize_t __real_write(int descriptor, const void *bytes, size_t size);
ssize_t __wrap_write(int descriptor, const void *bytes, size_t size);

int __wrap_open64(const char *path, int flags, mode_t mode) {
  if ((flags & O_TMPFILE) != O_TMPFILE)
    return __real_open64(path, flags, mode);
  refused_opens++;
  errno = EOPNOTSUPP;
  return -1;
}

ssize_t __wrap_write(int descriptor, const void *bytes, size_t size) {
  if (writes_until_full-- > 0)
    return __real_write(descriptor, bytes, size);
  errno = ENOSPC;
  return -1;
}
// NOLINTEND(bugprone-reserved-identifier)

static void assert_only_file_holds(const char *expected) {
  char text[16] = "";
  FILE *file = fopen("out", "r");
  assert_non_null(fgets(text, sizeof text, file));
  fclose(file);
  assert_string_equal(text, expected);

  int entries = 0;
  DIR *folder = opendir(".");
  while (readdir(folder))
    entries++;
  closedir(folder);
  assert_int_equal(entries, 3); /* with "." and ".." */
}

TEST(the_old_file_stays_until_the_new_one_is_whole) {
  char folder[] = "/tmp/lilac-test-XXXXXX";
  assert_int_equal(chdir(mkdtemp(folder)), 0);

  Error error;
  writes_until_full = 100;
  assert_true(output_save("out", "old", 3, &error));
  assert_int_equal(refused_opens, 1);

  Output *output = output_open("out", &error);
  assert_true(output_write(output, "new", 3, &error));
  assert_only_file_holds("old");
  output_close(output);

  /* The first write is to the nameless file, and the second is the copy. */
  for (int writes = 0; writes < 2; writes++) {
    writes_until_full = writes;
    assert_false(output_save("out", "new", 3, &error));
    assert_string_equal(error.text, "cannot write: No space left on device");
    assert_only_file_holds("old");
  }

  writes_until_full = 2;
  assert_true(output_save("out", "new", 3, &error));
  assert_only_file_holds("new");

  unlink("out");
  rmdir(folder);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_old_file_stays_until_the_new_one_is_whole),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
