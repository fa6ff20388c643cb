/* A declaration must come back the same from its text and from its bits. */
#include "fuzz.h"

#include "geometry/holos/declaration.h"

static void go_round(const Declaration *declaration) {
  Error error;
  Declaration parsed;
  Declaration unpacked;
  DeclarationText text = declaration_text(declaration);
  uint32_t bits;
  uint64_t attributes;
  REQUIRE(declaration_parse(text.text, strlen(text.text), &parsed, &error));
  declaration_pack(&parsed, &bits, &attributes);
  REQUIRE(declaration_unpack(bits, attributes, &unpacked, &error));
  REQUIRE(!memcmp(&unpacked, declaration, sizeof unpacked));
  vertex_format(declaration, &(VertexFormat){0});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Error error;
  Declaration declaration;
  char *text = memcpy(calloc(size + 1, 1), data, size);
  if (declaration_parse(text, size, &declaration, &error))
    go_round(&declaration);
  free(text);
  if (size == 12 && declaration_unpack((uint32_t)get_big_endian(data, 4),
                                       get_big_endian(data + 4, 8), &declaration, &error))
    go_round(&declaration);
  return 0;
}
