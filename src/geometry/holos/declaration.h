/* A vertex declaration, as a string such as "xyzSTC" and as the bits of a chunk. */
#pragma once

#include "base/big_endian.h"
#include "base/message.h"
#include "geometry/draw/draw_list.h"

typedef enum {
  ELEMENT_POSITION,
  ELEMENT_EDGE,
  ELEMENT_NORMAL,
  ELEMENT_UV,
  ELEMENT_COLOUR,
  DECLARATION_ELEMENTS
} DeclarationElement;

/* The first four are numbered as attributes are in a chunk. */
typedef enum {
  STORED_INT,
  STORED_UNSIGNED,
  STORED_FLOAT,
  STORED_DOUBLE,
  STORED_RGBA8,
  STORED_RGBA16,
  STORED_FLAG
} Storage;

typedef struct {
  uint8_t
      codes[DECLARATION_ELEMENTS]; /* each is a known one; 0 is absent, except for the position */
  uint8_t attribute_count;         /* at most MOST_ATTRIBUTES */
  uint8_t attributes[MOST_ATTRIBUTES]; /* the count less one, and then the storage: two bits each */
} Declaration;

/* A NUL follows the text, which may hold others. The error has no place. */
bool declaration_parse(const char *text, size_t size, Declaration *declaration, Error *error);

/* From and to the two numbers that a chunk holds. */
bool declaration_unpack(uint32_t bits, uint64_t attributes, Declaration *declaration, Error *error);
void declaration_pack(const Declaration *declaration, uint32_t *bits, uint64_t *attributes);

typedef struct {
  char text[sizeof "xyzwenstpqrgba" + MOST_ATTRIBUTES * (sizeof ",4f" - 1)];
} DeclarationText;

DeclarationText declaration_text(const Declaration *declaration);

/* One value of a Lua vertex. */
typedef struct {
  Storage storage;
  uint16_t offset;   /* in a chunk's vertex; an edge flag is not there */
  uint8_t slot;      /* in a draw list's vertex */
  char letter;       /* its name, or 0 in an attribute */
  uint8_t attribute; /* which one, if it is in one */
} Component;

/* The position, edge flag, normal, texture coordinates, colour and attributes at their longest. */
enum { MOST_COMPONENTS = 4 + 1 + 3 + 4 + 4 + 4 * MOST_ATTRIBUTES };

/* All that follows from a declaration. */
typedef struct {
  Component components[MOST_COMPONENTS];
  int count;
  size_t size; /* of a vertex in a chunk */
  VertexLayout layout;
} VertexFormat;

void vertex_format(const Declaration *declaration, VertexFormat *format);

/* In bytes of a chunk's vertex. */
static inline size_t storage_size(Storage storage) {
  if (storage == STORED_FLAG)
    return 0;
  return storage == STORED_DOUBLE || storage == STORED_RGBA16 ? 8 : 4;
}

/* Between a float's or double's bits and its value. A NaN keeps every bit. */
double stored_number(Storage storage, uint64_t bits);
uint64_t number_to_store(Storage storage, double number);
