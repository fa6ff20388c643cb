#include "geometry/holos/chunk.h"

#include <string.h>

static const char tail[] = "\xd6\x3f\x89\x54\x96\x0b\xaf\x1a";

enum { HEAD_SIZE = 8, TAIL_SIZE = 8, DESCRIPTION_SIZE = 24 };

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
  return names[primitive];
}

static size_t description_at(size_t submesh) {
  return HEAD_SIZE + submesh * DESCRIPTION_SIZE;
}
static size_t padded(size_t size) {
  return (size + 7) / 8 * 8;
}

void chunk_lay_out(Chunk *chunk) {
  size_t at = description_at(chunk->count);
  for (Submesh *submesh = chunk->submeshes; submesh < chunk->submeshes + chunk->count; submesh++) {
    VertexFormat format;
    vertex_format(&submesh->declaration, &format);
    submesh->vertex_size = format.size;
    submesh->index_size = submesh->vertex_count <= 255 ? 1 : submesh->vertex_count <= 65535 ? 2 : 4;
    submesh->vertices = at;
    submesh->edge_flags = at += padded(format.size * submesh->vertex_count);
    submesh->indices = at +=
        submesh->declaration.codes[PART_EDGE] ? padded(submesh->vertex_count) : 0;
    at += padded(submesh->index_size * submesh->index_count);
  }
  chunk->size = at + TAIL_SIZE;
}

void chunk_write_frame(const Chunk *chunk) {
  memcpy(chunk->bytes, CHUNK_MAGIC, sizeof CHUNK_MAGIC);
  put_big_endian(chunk->bytes + 4, 4, chunk->count);
  for (size_t i = 0; i < chunk->count; i++) {
    const Submesh *submesh = &chunk->submeshes[i];
    uint8_t *description = chunk->bytes + description_at(i);
    uint32_t parts;
    uint64_t attributes;
    declaration_pack(&submesh->declaration, &parts, &attributes);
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

static bool describe(Chunk *chunk, size_t index, Error *error) {
  size_t at = description_at(index);
  Submesh *submesh = &chunk->submeshes[index];
  *submesh = (Submesh){u32_at(chunk, at + AT_PRIMITIVE),
                       .vertex_count = u32_at(chunk, at + AT_VERTEX_COUNT),
                       .index_count = u32_at(chunk, at + AT_INDEX_COUNT)};
  return declaration_unpack(u32_at(chunk, at + AT_DECLARATION),
                            get_big_endian(chunk->bytes + at + AT_ATTRIBUTES, 8),
                            &submesh->declaration, error);
}

void chunk_view(Chunk *chunk, const void *bytes) {
  Error unused;
  chunk->bytes = (uint8_t *)bytes;
  chunk->count = u32_at(chunk, 4);
  for (size_t i = 0; i < chunk->count; i++)
    describe(chunk, i, &unused);
  chunk_lay_out(chunk);
}

typedef struct {
  Chunk *chunk;
  size_t offset, available;
  Error *error;
} Reader;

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
  return size <= reader->available ||
         fail_in_chunk(reader, reader->available,
                       "the file is cut short: the chunk at offset %zu needs at least %zu bytes",
                       reader->offset, size);
}

static bool read_description(const Reader *reader, size_t index) {
  const Submesh *submesh = &reader->chunk->submeshes[index];
  size_t at = description_at(index);
  if (!describe(reader->chunk, index, reader->error))
    return fail_in_chunk(reader, at + AT_DECLARATION, "submesh %zu: %s", index + 1,
                         reader->error->text);
  if (submesh->primitive >= PRIMITIVE_COUNT)
    return fail_in_chunk(reader, at, "submesh %zu has the unknown primitive type %u", index + 1,
                         submesh->primitive);
  bool has_too_many = submesh->vertex_count > MOST_CHUNK_ITEMS;
  return (!has_too_many && submesh->index_count <= MOST_CHUNK_ITEMS) ||
         fail_in_chunk(reader, at + (has_too_many ? AT_VERTEX_COUNT : AT_INDEX_COUNT),
                       "submesh %zu has %u %s, over the limit of %d", index + 1,
                       has_too_many ? submesh->vertex_count : submesh->index_count,
                       has_too_many ? "vertices" : "indices", MOST_CHUNK_ITEMS);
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
  Reader reader = {chunk, offset, file_size - offset, error};
  chunk->bytes = (uint8_t *)file + offset;
  if (!reader.available)
    return fail_in_chunk(&reader, 0, "the file ends here, where a chunk is needed");
  if (memcmp(chunk->bytes, CHUNK_MAGIC, MIN(reader.available, 4)) != 0)
    return fail_in_chunk(&reader, 0,
                         "no mesh chunk starts here: the head bytes must be 8b de e0 a6");
  if (!require_size(&reader, HEAD_SIZE))
    return false;
  chunk->count = u32_at(chunk, 4);
  if (chunk->count > MOST_SUBMESHES)
    return fail_in_chunk(&reader, 4, "the chunk has %u submeshes, over the limit of %d",
                         chunk->count, MOST_SUBMESHES);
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
