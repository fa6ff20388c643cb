/* A shared library that is loaded only when a run needs it, so that it slows the start of no other.
 *
 * List the functions once:
 *
 *   #define GIF_FUNCTIONS(F) F(DGifOpen) F(DGifCloseFile)
 *   LIBRARY_TABLE(GifLibrary, GIF_FUNCTIONS);
 *
 * Then, after load_GifLibrary(&gif, GIF_SONAME, "read GIF", error), call gif.DGifOpen(...).
 * cmake/loaded_libraries.cmake defines each SONAME. A library stays loaded until the process ends.
 */
#pragma once

#include "base/message.h"

/* Fills `table`, a struct of function pointers, from the names, which NULL ends. The functions may
 * also be those of the libraries that this one uses. Safe from any thread. */
bool library_load(void *table, const char *const *names, const char *soname, const char *purpose,
                  Error *error);

#define LIBRARY_POINTER(name) __typeof__(name) *name;
#define LIBRARY_NAME(name) #name,

#define LIBRARY_TABLE(Type, FUNCTIONS)                                                             \
  typedef struct Type {                                                                            \
    FUNCTIONS(LIBRARY_POINTER)                                                                     \
  } Type;                                                                                          \
  static inline bool load_##Type(Type *table, const char *soname, const char *purpose,             \
                                 Error *error) {                                                   \
    static const char *const names[] = {FUNCTIONS(LIBRARY_NAME) NULL};                             \
    return library_load(table, names, soname, purpose, error);                                     \
  }                                                                                                \
  struct Type
