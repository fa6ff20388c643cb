/* A vertex declaration, as a string such as "xyzSTC" and as the bits of a chunk. */
#pragma once

#include "base/big_endian.h"
#include "base/message.h"
#include "geometry/draw/draw_list.h"

typedef enum {
  PART_POSITION,
  PART_EDGE,
  PART_NORMAL,
  PART_UV,
  PART_COLOUR,
  DECLARATION_PARTS
} DeclarationPart;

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
  uint8_t codes[DECLARATION_PARTS];
  uint8_t attribute_count;
  uint8_t attributes[MOST_ATTRIBUTES]; /* the count less one, and then the storage: two bits each */
} Declaration;

/* A NUL follows the text, which may hold others. The error has no place. */
bool declaration_parse(const char *text, size_t size, Declaration *declaration, Error *error);
bool declaration_unpack(uint32_t parts, uint64_t attributes, Declaration *declaration,
                        Error *error);
void declaration_pack(const Declaration *declaration, uint32_t *bits, uint64_t *attributes);

typedef struct {
  char text[16 + 3 * MOST_ATTRIBUTES];
} DeclarationText;

DeclarationText declaration_text(const Declaration *declaration);

/* One value of a Lua vertex. */
typedef struct {
  Storage storage;
  uint16_t offset; /* in a chunk's vertex; an edge flag is not there */
  uint8_t slot;    /* in a draw list's vertex */
  char letter;     /* its name, or 0 in an attribute */
  uint8_t attribute;
} Component;

/* All that follows from a declaration. */
typedef struct {
  Component components[16 + 4 * MOST_ATTRIBUTES];
  int count;
  size_t size; /* of a vertex in a chunk */
  VertexLayout layout;
} VertexFormat;

void vertex_format(const Declaration *declaration, VertexFormat *format);

static inline size_t storage_size(Storage storage) {
  return storage == STORED_FLAG ? 0 : storage == STORED_DOUBLE || storage == STORED_RGBA16 ? 8 : 4;
}

/* Between a float's or double's bits and its value. A NaN keeps every bit. */
double stored_number(Storage storage, uint64_t bits);
uint64_t number_to_store(Storage storage, double number);
