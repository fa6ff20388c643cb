#include "geometry/holos/declaration.h"

#include <string.h>

/* A form's position in its list is its code in a chunk. Capitals are floats, and each letter is a
 * value, but for the packed colours c and C. */
static const struct {
  const char *name;
  int shift, bits;
  const char *forms[10];
} parts[DECLARATION_PARTS] = {
    {"coordinates", 29, 3, {"xy", "xyz", "xyzw", "XY", "XYZ", "XYZW"}},
    {"edge flag", 28, 1, {"", "e"}},
    {"normal", 26, 2, {"", "n", "N"}},
    {"texture coordinates", 22, 4, {"", "s", "st", "stp", "stpq", "S", "ST", "STP", "STPQ"}},
    {"colour", 19, 3, {"", "rgba", "rgb", "RGBA", "RGB", "c", "C"}},
};

static const char attribute_types[] = "iufd";
enum { ATTRIBUTE_COUNT_MASK = 31 };

/* Returns how many characters the longest form that fits has, or -1 if none does. */
static int take_part(const char *text, DeclarationPart part, Declaration *declaration) {
  int longest = -1;
  for (uint8_t code = 0; parts[part].forms[code]; code++) {
    int size = (int)strlen(parts[part].forms[code]);
    if (size > longest && !strncmp(text, parts[part].forms[code], (size_t)size))
      longest = size, declaration->codes[part] = code;
  }
  return longest;
}

/* declaration = coordinates [edge] [normal] [texture] [colour] [attribute {[','] attribute}] */
bool declaration_parse(const char *text, size_t size, Declaration *declaration, Error *error) {
  *declaration = (Declaration){0};
  const char *at = text;
  for (DeclarationPart part = 0; part < DECLARATION_PARTS; part++) {
    int taken = take_part(at, part, declaration);
    if (taken < 0)
      return fail(error, NULL,
                  "the declaration \"%.80s\" must start with xy, xyz, xyzw, XY, XYZ or XYZW", text);
    at += taken;
  }
  while (at < text + size) {
    const char *next =
        at + (*at == ',' && declaration->attribute_count ? 1 + strspn(at + 1, " ") : 0);
    const char *type =
        *next >= '1' && *next <= '4' && next[1] ? strchr(attribute_types, next[1]) : NULL;
    if (!type)
      return fail(error, NULL,
                  "the declaration \"%.80s\" goes wrong at character %td: the order is "
                  "coordinates, e, n or N, texture "
                  "coordinates, colour, then attributes such as 2f (1 to 4, and i, u, f or d)",
                  text, at - text + 1);
    if (declaration->attribute_count == MOST_ATTRIBUTES)
      return fail(error, NULL, "the declaration \"%.80s\" has more than %d attributes", text,
                  MOST_ATTRIBUTES);
    declaration->attributes[declaration->attribute_count++] =
        (uint8_t)((*next - '1') << 2 | (type - attribute_types));
    at = next + 2;
  }
  return true;
}

bool declaration_unpack(uint32_t bits, uint64_t attributes, Declaration *declaration,
                        Error *error) {
  *declaration = (Declaration){.attribute_count = bits & ATTRIBUTE_COUNT_MASK};
  for (DeclarationPart part = 0; part < DECLARATION_PARTS; part++) {
    unsigned code = declaration->codes[part] =
        bits >> parts[part].shift & ((1U << parts[part].bits) - 1);
    if (code >= COUNT_OF(parts->forms) || !parts[part].forms[code])
      return fail(error, NULL, "the declaration has the unknown code %u for its %s", code,
                  parts[part].name);
  }
  if (declaration->attribute_count > MOST_ATTRIBUTES)
    return fail(error, NULL, "the declaration has %d attributes, over the limit of %d",
                declaration->attribute_count, MOST_ATTRIBUTES);
  for (int i = 0; i < declaration->attribute_count; i++)
    declaration->attributes[i] = attributes >> (60 - 4 * i) & 15;
  return true;
}

void declaration_pack(const Declaration *declaration, uint32_t *bits, uint64_t *attributes) {
  *bits = declaration->attribute_count;
  *attributes = 0;
  for (DeclarationPart part = 0; part < DECLARATION_PARTS; part++)
    *bits |= (uint32_t)declaration->codes[part] << parts[part].shift;
  for (int i = 0; i < declaration->attribute_count; i++)
    *attributes |= (uint64_t)declaration->attributes[i] << (60 - 4 * i);
}

DeclarationText declaration_text(const Declaration *declaration) {
  DeclarationText result;
  char *end = result.text;
  for (DeclarationPart part = 0; part < DECLARATION_PARTS; part++)
    end = stpcpy(end, parts[part].forms[declaration->codes[part]]);
  for (int i = 0; i < declaration->attribute_count; i++) {
    if (i)
      *end++ = ',';
    *end++ = (char)('1' + (declaration->attributes[i] >> 2));
    *end++ = attribute_types[declaration->attributes[i] & 3];
  }
  *end = 0;
  return result;
}

static void add_component(VertexFormat *format, Component component) {
  component.offset = (uint16_t)format->size;
  format->components[format->count++] = component;
  format->size += storage_size(component.storage);
}

static void add_part(VertexFormat *format, DeclarationPart part, const char *form) {
  int count = part == PART_NORMAL && *form ? 3 : (int)strlen(form);
  int slot = part == PART_POSITION ? 0
             : part == PART_COLOUR ? VERTEX_COLOUR
                                   : format->layout.stride;
  if (part == PART_NORMAL || part == PART_UV)
    layout_add_field(&format->layout, part == PART_UV ? FIELD_UV : FIELD_NORMAL, count, false);
  Storage storage = *form == 'e'   ? STORED_FLAG
                    : *form == 'c' ? STORED_RGBA16
                    : *form == 'C' ? STORED_RGBA8
                    : *form >= 'a' ? STORED_DOUBLE
                                   : STORED_FLOAT;
  for (int i = 0; i < count; i++)
    add_component(format, (Component){storage, .slot = (uint8_t)(slot + i),
                                      .letter = form[part == PART_NORMAL ? 0 : i]});
}

void vertex_format(const Declaration *declaration, VertexFormat *format) {
  format->count = 0, format->size = 0;
  format->layout = (VertexLayout){.stride = VERTEX_BASE};
  for (DeclarationPart part = 0; part < DECLARATION_PARTS; part++)
    add_part(format, part, parts[part].forms[declaration->codes[part]]);
  for (uint8_t i = 0; i < declaration->attribute_count; i++) {
    int count = (declaration->attributes[i] >> 2) + 1;
    int slot = format->layout.stride;
    Storage storage = declaration->attributes[i] & 3;
    layout_add_field(&format->layout, FIELD_ATTRIBUTE + i, count, storage <= STORED_UNSIGNED);
    for (int k = 0; k < count; k++)
      add_component(format, (Component){storage, .slot = (uint8_t)(slot + k), .attribute = i});
  }
}

typedef union {
  uint64_t bits;
  double number;
} Wide;

typedef union {
  uint32_t bits;
  float number;
} Narrow;

enum { FLOAT_FRACTION = 0x7fffff, FRACTION_SHIFT = 29 };

double stored_number(Storage storage, uint64_t bits) {
  if (storage == STORED_DOUBLE)
    return (Wide){bits}.number;
  float number = (Narrow){(uint32_t)bits}.number;
  if (!isnan(number))
    return number;
  return (Wide){bits >> 31 << 63 | (uint64_t)0x7ff << 52 |
                (bits & FLOAT_FRACTION) << FRACTION_SHIFT}
      .number;
}

uint64_t number_to_store(Storage storage, double number) {
  uint64_t bits = (Wide){.number = number}.bits;
  uint64_t fraction = bits >> FRACTION_SHIFT & FLOAT_FRACTION;
  if (storage == STORED_DOUBLE)
    return bits;
  return isnan(number) && fraction ? bits >> 63 << 31 | 0x7f800000 | fraction
                                   : (Narrow){.number = (float)number}.bits;
}
