/* Writes meshes as a Lua script that gives the same chunks again. */
#include "geometry/holos/holos.h"

#include "base/number_text.h"
#include "base/text_output.h"

#include <inttypes.h>

static void put_number(Printer *printer, Storage storage, uint64_t bits) {
  double number = stored_number(storage, bits);
  if (isfinite(number)) {
    NumberText text = storage == STORED_FLOAT ? float_text((float)number) : number_text(number);
    print_to(printer, "%s", text.text);
  } else if (isinf(number)) {
    print_to(printer, "%smath.huge", number < 0 ? "-" : "");
  } else {
    /* Only its bytes can name one NaN among the many. */
    print_to(printer, "(string.unpack(\">d\", string.pack(\">i8\", 0x%016" PRIx64 ")))",
             number_to_store(STORED_DOUBLE, number));
  }
}

static void put_vertex(Printer *printer, const Chunk *chunk, const Submesh *submesh,
                       const VertexFormat *format, size_t vertex) {
  const uint8_t *stored = chunk->bytes + submesh->vertices + vertex * format->size;
  for (int i = 0; i < format->count; i++) {
    const Component *component = &format->components[i];
    size_t size = storage_size(component->storage);
    uint64_t bits = get_big_endian(stored + component->offset, size);

    print_to(printer, i == 0 ? "      { " : ", ");
    switch (component->storage) {
    case STORED_INT:
      print_to(printer, "%" PRId32, (int32_t)bits);
      break;
    case STORED_UNSIGNED:
      print_to(printer, "%" PRIu64, bits);
      break;
    case STORED_RGBA8:
    case STORED_RGBA16:
      print_to(printer, "0x%0*" PRIx64, (int)(2 * size), bits);
      break;
    case STORED_FLAG:
      print_to(printer, chunk->bytes[submesh->edge_flags + vertex] ? "true" : "false");
      break;
    case STORED_FLOAT:
    case STORED_DOUBLE:
      put_number(printer, component->storage, bits);
      break;
    }
  }
  print_to(printer, " },\n");
}

static void put_vertex_list(TextOutput *out, const Chunk *chunk, const Submesh *submesh) {
  VertexFormat format;
  vertex_format(&submesh->declaration, &format);

  print_to(&out->printer, "    vertex_list = {\n");
  for (size_t i = 0; i < submesh->vertex_count; i++) {
    if (!text_output_drain(out))
      return;
    put_vertex(&out->printer, chunk, submesh, &format, i);
  }
  print_to(&out->printer, "    },\n");
}

static void put_index_list(TextOutput *out, const Chunk *chunk, const Submesh *submesh) {
  enum { INDICES_A_LINE = 12 };
  print_to(&out->printer, "    index_list = {");
  for (size_t i = 0; i < submesh->index_count; i++) {
    if (!text_output_drain(out))
      return;
    print_to(&out->printer, "%s%u,", i % INDICES_A_LINE ? " " : "\n      ",
             submesh_vertex_at(chunk, submesh, i));
  }
  print_to(&out->printer, "\n    },\n");
}

static void put_submesh(TextOutput *out, const Chunk *chunk, const Submesh *submesh) {
  print_to(&out->printer, "  {\n    primitive = \"%s\",\n    vertex_declaration = \"%s\",\n",
           primitive_name(submesh->primitive), declaration_text(&submesh->declaration).text);
  put_vertex_list(out, chunk, submesh);
  if (submesh->index_count)
    put_index_list(out, chunk, submesh);
  print_to(&out->printer, "  },\n");
}

bool holos_save_script(const Holos *holos, const char *path, Error *error) {
  TextOutput out;
  bool ok = text_output_open(&out, path, error);

  ARRAY_EACH (call, &holos->calls) {
    Chunk chunk;
    holos_chunk(holos, call, &chunk);
    print_to(&out.printer, "holos.mesh(mesh({\n");
    for (size_t i = 0; i < chunk.count; i++)
      put_submesh(&out, &chunk, &chunk.submeshes[i]);
    print_to(&out.printer, "}))\n");
  }
  return text_output_finish(&out, ok);
}
