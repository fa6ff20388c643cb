/* The loader keeps count of what is loaded, so we need no state of our own. */
#include "base/library.h"

#include <dlfcn.h>
#include <string.h>

static bool fail_to_load(const char *soname, const char *purpose, Error *error) {
  const char *cause = dlerror();
  if (!cause || strstr(cause, "memory"))
    return fail_memory(error);
  fail(error, NULL, "Lilac needs %s to %s: %s", soname, purpose, cause);
  return fail_hint(error, "install the package that has that library");
}

bool library_load(void *table, const char *const *names, const char *soname, const char *purpose,
                  Error *error) {
  /* It is never closed: some, such as GLib, cannot be unloaded. */
  void *library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
  if (!library)
    return fail_to_load(soname, purpose, error);

  for (size_t i = 0; names[i]; i++) {
    void *function = dlsym(library, names[i]);
    if (!function)
      return fail_to_load(soname, purpose, error);
    memcpy((char *)table + i * sizeof function, &function, sizeof function);
  }
  return true;
}
