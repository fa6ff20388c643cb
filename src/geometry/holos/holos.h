/* What a holos script or a chunk file draws: meshes in order, each with its view. */
#pragma once

#include "geometry/holos/chunk.h"
#include "language/sandbox/sandbox.h"

/* The size of the target where nobody gives one. */
enum { DEFAULT_DRAWING_SIDE = 1024 };

typedef struct {
  size_t offset; /* of its chunk */
  size_t view;   /* 0 in a chunk file */
  bool is_wireframe;
} HolosCall;

typedef struct {
  Bytes chunks; /* end to end, and all sound */
  ARRAY(HolosCall) calls;
  ARRAY(View) views; /* a chunk file has none; a script's first is clip space */
  Paths inputs;      /* every file that was read */
} Holos;

typedef struct {
  int width, height;
  const ScriptSettings *settings;
} HolosTarget;

/* Reads a chunk file or runs a script, whichever the file is. The caller frees the result even
 * after a failure, here and in the two that follow. */
bool holos_load(Holos *holos, const char *path, const HolosTarget *target, Error *error);
void holos_free(Holos *holos);

bool holos_read_chunks(Holos *holos, const char *path, Error *error);

/* `text` is the script's, if it has been read already, or NULL. */
bool holos_run_script(Holos *holos, const char *path, const Text *text, const HolosTarget *target,
                      Error *error);

/* Adds to an empty list. A chunk file is framed for a picture of this shape if it has to be. */
bool holos_to_draw_list(const Holos *holos, double aspect, DrawList *list, Error *error);

/* Neither keeps views or wireframes. */
bool holos_save_chunks(const Holos *holos, const char *path, Error *error);
bool holos_save_script(const Holos *holos, const char *path, Error *error);

/* The chunk points into the holos. */
static inline void holos_chunk(const Holos *holos, const HolosCall *call, Chunk *chunk) {
  chunk_view(chunk, holos->chunks.items + call->offset);
}
