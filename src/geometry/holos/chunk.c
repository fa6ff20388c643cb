/* Writing and reading share one working-out of where a chunk's sections lie. */
#include "geometry/holos/chunk.h"

#include <assert.h>
#include <string.h>

static const char tail[] = "\xd6\x3f\x89\x54\x96\x0b\xaf\x1a";

enum { MAGIC_SIZE = 4, HEAD_SIZE = 8, TAIL_SIZE = 8, DESCRIPTION_SIZE = 24, SECTION_ALIGNMENT = 8 };

/* Within the head. */
enum { AT_SUBMESH_COUNT = 4 };

/* Within a submesh's description. */
enum {
  AT_PRIMITIVE = 0,
  AT_DECLARATION = 4,
  AT_ATTRIBUTES = 8,
  AT_VERTEX_COUNT = 16,
  AT_INDEX_COUNT = 20
};

const char *primitive_name(Primitive primitive) {
  static const char *const names[PRIMITIVE_COUNT] = {
      "points",         "lines",        "line_strip", "line_loop",  "triangles",
      "triangle_strip", "triangle_fan", "quads",      "quad_strip", "polygon"};
  assert(primitive < PRIMITIVE_COUNT);
  return names[primitive];
}

static size_t description_at(size_t submesh) {
  return HEAD_SIZE + submesh * DESCRIPTION_SIZE;
}

static size_t padded(size_t size) {
  return (size + SECTION_ALIGNMENT - 1) / SECTION_ALIGNMENT * SECTION_ALIGNMENT;
}

static size_t index_size_for(uint32_t vertex_count) {
  if (vertex_count <= UINT8_MAX)
    return 1;
  return vertex_count <= UINT16_MAX ? 2 : 4;
}

void chunk_lay_out(Chunk *chunk) {
  assert(chunk->count <= MOST_SUBMESHES);

  size_t at = description_at(chunk->count);
  for (size_t i = 0; i < chunk->count; i++) {
    Submesh *submesh = &chunk->submeshes[i];
    VertexFormat format;
    vertex_format(&submesh->declaration, &format);
    submesh->vertex_size = format.size;
    submesh->index_size = index_size_for(submesh->vertex_count);

    submesh->vertices = at;
    at += padded(format.size * submesh->vertex_count);
    submesh->edge_flags = at;
    if (submesh->declaration.codes[ELEMENT_EDGE])
      at += padded(submesh->vertex_count);
    submesh->indices = at;
    at += padded(submesh->index_size * submesh->index_count);
  }
  chunk->size = at + TAIL_SIZE;
}

void chunk_write_frame(const Chunk *chunk) {
  memcpy(chunk->bytes, CHUNK_MAGIC, sizeof CHUNK_MAGIC); /* the count overwrites its NUL */
  put_big_endian(chunk->bytes + AT_SUBMESH_COUNT, 4, chunk->count);

  for (size_t i = 0; i < chunk->count; i++) {
    const Submesh *submesh = &chunk->submeshes[i];
    uint32_t parts;
    uint64_t attributes;
    declaration_pack(&submesh->declaration, &parts, &attributes);

    uint8_t *description = chunk->bytes + description_at(i);
    put_big_endian(description + AT_PRIMITIVE, 4, submesh->primitive);
    put_big_endian(description + AT_DECLARATION, 4, parts);
    put_big_endian(description + AT_ATTRIBUTES, 8, attributes);
    put_big_endian(description + AT_VERTEX_COUNT, 4, submesh->vertex_count);
    put_big_endian(description + AT_INDEX_COUNT, 4, submesh->index_count);
  }

  memcpy(chunk->bytes + chunk->size - TAIL_SIZE, tail, TAIL_SIZE);
}

static uint32_t u32_at(const Chunk *chunk, size_t at) {
  return (uint32_t)get_big_endian(chunk->bytes + at, 4);
}

/* Checks only the declaration. */
static bool unpack_description(Chunk *chunk, size_t index, Error *error) {
  size_t at = description_at(index);
  Submesh *submesh = &chunk->submeshes[index];
  *submesh = (Submesh){.primitive = u32_at(chunk, at + AT_PRIMITIVE),
                       .vertex_count = u32_at(chunk, at + AT_VERTEX_COUNT),
                       .index_count = u32_at(chunk, at + AT_INDEX_COUNT)};

  uint32_t parts = u32_at(chunk, at + AT_DECLARATION);
  uint64_t attributes = get_big_endian(chunk->bytes + at + AT_ATTRIBUTES, 8);
  return declaration_unpack(parts, attributes, &submesh->declaration, error);
}

void chunk_view(Chunk *chunk, const void *bytes) {
  assert(!memcmp(bytes, CHUNK_MAGIC, MAGIC_SIZE));
  chunk->bytes = (uint8_t *)bytes;
  chunk->count = u32_at(chunk, AT_SUBMESH_COUNT);

  Error unused;
  for (size_t i = 0; i < chunk->count; i++)
    unpack_description(chunk, i, &unused);
  chunk_lay_out(chunk);
}

typedef struct {
  Chunk *chunk;
  size_t offset;    /* of the chunk in its file */
  size_t available; /* from there to the end of the file */
  Error *error;
} Reader;

/* `at` counts from the chunk's start. The arguments may point into the reader's error. */
PRINTF_LIKE(3, 4) static void fault(const Reader *reader, size_t at, const char *format, ...) {
  Error cause;
  va_list arguments;
  va_start(arguments, format);
  message_format(&cause, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  fail(reader->error, NULL, "at byte offset %zu: %s", reader->offset + at, cause.text);
}

#define fail_in_chunk(...) (fault(__VA_ARGS__), failure())

static bool require_size(const Reader *reader, size_t size) {
  if (size <= reader->available)
    return true;
  return fail_in_chunk(reader, reader->available,
                       "the file is cut short: the chunk at offset %zu needs at least %zu bytes",
                       reader->offset, size);
}

/* head = magic count */
static bool read_head(const Reader *reader) {
  Chunk *chunk = reader->chunk;
  if (!reader->available)
    return fail_in_chunk(reader, 0, "the file ends here, where a chunk is needed");
  if (memcmp(chunk->bytes, CHUNK_MAGIC, MIN(reader->available, MAGIC_SIZE)) != 0)
    return fail_in_chunk(reader, 0,
                         "no mesh chunk starts here: the head bytes must be 8b de e0 a6");
  if (!require_size(reader, HEAD_SIZE))
    return false;

  chunk->count = u32_at(chunk, AT_SUBMESH_COUNT);
  if (chunk->count > MOST_SUBMESHES)
    return fail_in_chunk(reader, AT_SUBMESH_COUNT,
                         "the chunk has %u submeshes, over the limit of %d", chunk->count,
                         MOST_SUBMESHES);
  return true;
}

static bool check_count(const Reader *reader, size_t index, size_t field, uint32_t count,
                        const char *noun) {
  if (count <= MOST_CHUNK_ITEMS)
    return true;
  return fail_in_chunk(reader, description_at(index) + field,
                       "submesh %zu has %u %s, over the limit of %d", index + 1, count, noun,
                       MOST_CHUNK_ITEMS);
}

/* description = primitive declaration attributes vertex-count index-count */
static bool read_description(const Reader *reader, size_t index) {
  size_t at = description_at(index);
  if (!unpack_description(reader->chunk, index, reader->error))
    return fail_in_chunk(reader, at + AT_DECLARATION, "submesh %zu: %s", index + 1,
                         reader->error->text);

  const Submesh *submesh = &reader->chunk->submeshes[index];
  if (submesh->primitive >= PRIMITIVE_COUNT)
    return fail_in_chunk(reader, at + AT_PRIMITIVE, "submesh %zu has the unknown primitive type %u",
                         index + 1, submesh->primitive);
  if (!check_count(reader, index, AT_VERTEX_COUNT, submesh->vertex_count, "vertices"))
    return false;
  return check_count(reader, index, AT_INDEX_COUNT, submesh->index_count, "indices");
}

static bool check_indices(const Reader *reader, size_t index) {
  const Submesh *submesh = &reader->chunk->submeshes[index];
  for (size_t i = 0; i < submesh->index_count; i++) {
    uint32_t vertex = submesh_vertex_at(reader->chunk, submesh, i);
    if (vertex >= submesh->vertex_count)
      return fail_in_chunk(reader, submesh->indices + i * submesh->index_size,
                           "the index %u is out of range: submesh %zu has %u vertices", vertex,
                           index + 1, submesh->vertex_count);
  }
  return true;
}

bool chunk_read(Chunk *chunk, const void *file, size_t file_size, size_t offset, Error *error) {
  assert(offset <= file_size);
  Reader reader = {chunk, offset, file_size - offset, error};
  chunk->bytes = (uint8_t *)file + offset;
  if (!read_head(&reader))
    return false;

  if (!require_size(&reader, description_at(chunk->count)))
    return false;
  for (size_t i = 0; i < chunk->count; i++)
    if (!read_description(&reader, i))
      return false;

  chunk_lay_out(chunk);
  if (!require_size(&reader, chunk->size))
    return false;
  if (memcmp(chunk->bytes + chunk->size - TAIL_SIZE, tail, TAIL_SIZE) != 0)
    return fail_in_chunk(&reader, chunk->size - TAIL_SIZE,
                         "the tail bytes are wrong, so the counts may not match the data");

  for (size_t i = 0; i < chunk->count; i++)
    if (!check_indices(&reader, i))
      return false;
  return true;
}
