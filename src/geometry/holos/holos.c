/* Chunk files, and the choice between them and scripts. */
#include "geometry/holos/holos.h"

#include "base/limits.h"
#include "base/output.h"
#include "base/path.h"

#include <stdlib.h>

bool holos_read_chunks(Holos *holos, const char *path, Error *error) {
  *holos = (Holos){0};
  if (!paths_add(&holos->inputs, path))
    return fail_memory(error);
  if (!path_read(path, (size_t)LIMIT_CHUNK_FILE_MIB << 20, &holos->chunks, error))
    return false;

  size_t offset = 0;
  do {
    Chunk chunk;
    if (!chunk_read(&chunk, holos->chunks.items, holos->chunks.count, offset, error))
      return fail_in(error, path);
    if (!array_push(&holos->calls, (HolosCall){.offset = offset}))
      return fail_memory(error);
    offset += chunk.size;
  } while (offset < holos->chunks.count);
  return true;
}

/* A binary file without the magic is better told that it is no chunk than that it is no text. */
static bool seems_chunk_file(const char *path) {
  if (path_starts_with(path, CHUNK_MAGIC))
    return true;
  if (path_has_ending(path, ".lua"))
    return false;
  return path_is_binary(path);
}

bool holos_load(Holos *holos, const char *path, const HolosTarget *target, Error *error) {
  if (seems_chunk_file(path))
    return holos_read_chunks(holos, path, error);
  return holos_run_script(holos, path, NULL, target, error);
}

void holos_free(Holos *holos) {
  free(holos->chunks.items);
  free(holos->calls.items);
  free(holos->views.items);
  paths_free(&holos->inputs);
  *holos = (Holos){0};
}

static bool require_file_limits(const Chunk *chunk, size_t call, const char *path, Error *error) {
  for (size_t i = 0; i < chunk->count; i++) {
    const Submesh *submesh = &chunk->submeshes[i];
    if (MAX(submesh->vertex_count, submesh->index_count) > MOST_CHUNK_ITEMS)
      return fail(error, path,
                  "submesh %zu of drawing call %zu has %u vertices and %u indices, but a chunk's "
                  "limit is %d of each",
                  i + 1, call + 1, submesh->vertex_count, submesh->index_count, MOST_CHUNK_ITEMS);
  }
  return true;
}

static bool write_chunks(const Holos *holos, Output *output, const char *path, Error *error) {
  for (size_t i = 0; i < holos->calls.count; i++) {
    Chunk chunk;
    holos_chunk(holos, &holos->calls.items[i], &chunk);
    if (!require_file_limits(&chunk, i, path, error))
      return false;
    if (!output_write(output, chunk.bytes, chunk.size, error))
      return false;
  }
  return output_commit(output, error);
}

bool holos_save_chunks(const Holos *holos, const char *path, Error *error) {
  if (!holos->calls.count)
    return fail(error, path, "nothing is drawn, so there is no chunk to write");
  Output *output = output_open(path, error);
  if (!output)
    return false;

  bool ok = write_chunks(holos, output, path, error);
  output_close(output);
  return ok;
}
