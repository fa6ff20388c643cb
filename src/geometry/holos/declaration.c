/* One table of each element's spellings drives the parser, the packing and the vertex format. */
#include "geometry/holos/declaration.h"

#include <assert.h>
#include <string.h>

/* A spelling's position in its list is its code in a chunk. Capitals are floats, and each letter is
 * a value, but for the normal and the packed colours c and C. */
static const struct {
  const char *name;
  int shift, bits;           /* of its code in a chunk */
  const char *spellings[10]; /* and then NULL */
} elements[DECLARATION_ELEMENTS] = {
    {"coordinates", 29, 3, {"xy", "xyz", "xyzw", "XY", "XYZ", "XYZW"}},
    {"edge flag", 28, 1, {"", "e"}},
    {"normal", 26, 2, {"", "n", "N"}},
    {"texture coordinates", 22, 4, {"", "s", "st", "stp", "stpq", "S", "ST", "STP", "STPQ"}},
    {"colour", 19, 3, {"", "rgba", "rgb", "RGBA", "RGB", "c", "C"}},
};

/* In the order of Storage. */
static const char attribute_types[] = "iufd";

/* The count of attributes is in the lowest bits, beneath the codes of the elements. */
enum { ATTRIBUTE_COUNT_MASK = 31 };

enum { ATTRIBUTE_BITS = 4, ATTRIBUTE_STORAGE_BITS = 2 };

static uint8_t make_attribute(int count, Storage storage) {
  return (uint8_t)((count - 1) << ATTRIBUTE_STORAGE_BITS | storage);
}

static int attribute_length(uint8_t attribute) {
  return (attribute >> ATTRIBUTE_STORAGE_BITS) + 1;
}

static Storage attribute_storage(uint8_t attribute) {
  return attribute & ((1 << ATTRIBUTE_STORAGE_BITS) - 1);
}

/* In a chunk the first attribute has the highest bits. */
static int attribute_shift(int index) {
  return 64 - ATTRIBUTE_BITS * (index + 1);
}

static const char *spelling_of(const Declaration *declaration, DeclarationElement element) {
  const char *spelling = elements[element].spellings[declaration->codes[element]];
  assert(spelling);
  return spelling;
}

/* Returns how many characters the longest spelling that fits has, or -1 if none does. */
static int take_element(const char *text, DeclarationElement element, Declaration *declaration) {
  int longest = -1;
  for (uint8_t code = 0; elements[element].spellings[code]; code++) {
    const char *spelling = elements[element].spellings[code];
    int size = (int)strlen(spelling);
    if (size > longest && !strncmp(text, spelling, (size_t)size)) {
      longest = size;
      declaration->codes[element] = code;
    }
  }
  return longest;
}

/* attribute = ('1' | '2' | '3' | '4') ('i' | 'u' | 'f' | 'd')
 * Returns what follows it, or NULL if there is none. */
static const char *take_attribute(const char *text, uint8_t *attribute) {
  if (text[0] < '1' || text[0] > '4' || !text[1])
    return NULL;
  const char *type = strchr(attribute_types, text[1]);
  if (!type)
    return NULL;

  *attribute = make_attribute(text[0] - '0', (Storage)(type - attribute_types));
  return text + 2;
}

/* declaration = coordinates [edge] [normal] [texture] [colour] [attribute {[','] attribute}] */
bool declaration_parse(const char *text, size_t size, Declaration *declaration, Error *error) {
  assert(!text[size]);
  *declaration = (Declaration){0};

  const char *at = text;
  for (DeclarationElement element = 0; element < DECLARATION_ELEMENTS; element++) {
    int taken = take_element(at, element, declaration);
    if (taken < 0)
      return fail(error, NULL,
                  "the declaration \"%.80s\" must start with xy, xyz, xyzw, XY, XYZ or XYZW", text);
    at += taken;
  }

  while (at < text + size) {
    const char *start = at;
    if (*at == ',' && declaration->attribute_count)
      start += 1 + strspn(at + 1, " ");

    uint8_t attribute;
    const char *end = take_attribute(start, &attribute);
    if (!end)
      return fail(error, NULL,
                  "the declaration \"%.80s\" goes wrong at character %td: the order is "
                  "coordinates, e, n or N, texture coordinates, colour, then attributes such as 2f "
                  "(1 to 4, and i, u, f or d)",
                  text, at - text + 1);
    if (declaration->attribute_count == MOST_ATTRIBUTES)
      return fail(error, NULL, "the declaration \"%.80s\" has more than %d attributes", text,
                  MOST_ATTRIBUTES);

    declaration->attributes[declaration->attribute_count++] = attribute;
    at = end;
  }
  return true;
}

bool declaration_unpack(uint32_t bits, uint64_t attributes, Declaration *declaration,
                        Error *error) {
  *declaration = (Declaration){.attribute_count = bits & ATTRIBUTE_COUNT_MASK};
  for (DeclarationElement element = 0; element < DECLARATION_ELEMENTS; element++) {
    unsigned code = bits >> elements[element].shift & ((1U << elements[element].bits) - 1);
    if (code >= COUNT_OF(elements->spellings) || !elements[element].spellings[code])
      return fail(error, NULL, "the declaration has the unknown code %u for its %s", code,
                  elements[element].name);
    declaration->codes[element] = (uint8_t)code;
  }

  if (declaration->attribute_count > MOST_ATTRIBUTES)
    return fail(error, NULL, "the declaration has %d attributes, over the limit of %d",
                declaration->attribute_count, MOST_ATTRIBUTES);
  for (int i = 0; i < declaration->attribute_count; i++)
    declaration->attributes[i] = attributes >> attribute_shift(i) & ((1 << ATTRIBUTE_BITS) - 1);
  return true;
}

void declaration_pack(const Declaration *declaration, uint32_t *bits, uint64_t *attributes) {
  *bits = declaration->attribute_count;
  for (DeclarationElement element = 0; element < DECLARATION_ELEMENTS; element++)
    *bits |= (uint32_t)declaration->codes[element] << elements[element].shift;

  *attributes = 0;
  for (int i = 0; i < declaration->attribute_count; i++)
    *attributes |= (uint64_t)declaration->attributes[i] << attribute_shift(i);
}

DeclarationText declaration_text(const Declaration *declaration) {
  DeclarationText result;
  char *end = result.text;
  for (DeclarationElement element = 0; element < DECLARATION_ELEMENTS; element++)
    end = stpcpy(end, spelling_of(declaration, element));

  for (int i = 0; i < declaration->attribute_count; i++) {
    if (i)
      *end++ = ',';
    *end++ = (char)('0' + attribute_length(declaration->attributes[i]));
    *end++ = attribute_types[attribute_storage(declaration->attributes[i])];
  }
  *end = 0;
  return result;
}

static void add_component(VertexFormat *format, Component component) {
  assert(format->count < MOST_COMPONENTS);
  component.offset = (uint16_t)format->size;
  format->components[format->count++] = component;
  format->size += storage_size(component.storage);
}

static Storage storage_of_letter(char letter) {
  switch (letter) {
  case 'e':
    return STORED_FLAG;
  case 'c':
    return STORED_RGBA16;
  case 'C':
    return STORED_RGBA8;
  default:
    return letter >= 'a' ? STORED_DOUBLE : STORED_FLOAT;
  }
}

/* Every draw list's vertex has a position and a colour. The other elements go at its end. */
static int first_slot(const VertexLayout *layout, DeclarationElement element) {
  if (element == ELEMENT_POSITION)
    return 0;
  return element == ELEMENT_COLOUR ? VERTEX_COLOUR : layout->stride;
}

static void add_element(VertexFormat *format, DeclarationElement element, const char *spelling) {
  if (!spelling[0])
    return;

  int count = element == ELEMENT_NORMAL ? 3 : (int)strlen(spelling);
  int slot = first_slot(&format->layout, element);
  if (element == ELEMENT_NORMAL)
    layout_add_field(&format->layout, FIELD_NORMAL, count, false);
  if (element == ELEMENT_UV)
    layout_add_field(&format->layout, FIELD_UV, count, false);

  Storage storage = storage_of_letter(spelling[0]);
  for (int i = 0; i < count; i++)
    add_component(format, (Component){.storage = storage,
                                      .slot = (uint8_t)(slot + i),
                                      .letter = spelling[element == ELEMENT_NORMAL ? 0 : i]});
}

static void add_attribute(VertexFormat *format, uint8_t index, uint8_t attribute) {
  int count = attribute_length(attribute);
  int slot = format->layout.stride;
  Storage storage = attribute_storage(attribute);
  bool is_integer = storage == STORED_INT || storage == STORED_UNSIGNED;
  layout_add_field(&format->layout, FIELD_ATTRIBUTE + index, count, is_integer);

  for (int i = 0; i < count; i++)
    add_component(format,
                  (Component){.storage = storage, .slot = (uint8_t)(slot + i), .attribute = index});
}

void vertex_format(const Declaration *declaration, VertexFormat *format) {
  assert(declaration->attribute_count <= MOST_ATTRIBUTES);
  format->count = 0;
  format->size = 0;
  format->layout = (VertexLayout){.stride = VERTEX_BASE};

  for (DeclarationElement element = 0; element < DECLARATION_ELEMENTS; element++)
    add_element(format, element, spelling_of(declaration, element));
  for (uint8_t i = 0; i < declaration->attribute_count; i++)
    add_attribute(format, i, declaration->attributes[i]);
}

typedef union {
  uint64_t bits;
  double number;
} DoubleBits;

typedef union {
  uint32_t bits;
  float number;
} FloatBits;

/* IEEE 754. A cast would quieten a signalling NaN, so NaNs are converted field by field. */
enum {
  FLOAT_EXPONENT = 0x7f800000,
  FLOAT_FRACTION = 0x7fffff,
  FRACTION_SHIFT = 52 - 23, /* from a float's fraction to a double's */
};
static const uint64_t double_exponent = (uint64_t)0x7ff << 52;

double stored_number(Storage storage, uint64_t bits) {
  assert(storage == STORED_FLOAT || storage == STORED_DOUBLE);
  if (storage == STORED_DOUBLE)
    return (DoubleBits){.bits = bits}.number;

  float number = (FloatBits){.bits = (uint32_t)bits}.number;
  if (!isnan(number))
    return number;

  uint64_t sign = bits >> 31 << 63;
  uint64_t fraction = (bits & FLOAT_FRACTION) << FRACTION_SHIFT;
  return (DoubleBits){.bits = sign | double_exponent | fraction}.number;
}

uint64_t number_to_store(Storage storage, double number) {
  assert(storage == STORED_FLOAT || storage == STORED_DOUBLE);
  uint64_t bits = (DoubleBits){.number = number}.bits;
  if (storage == STORED_DOUBLE)
    return bits;

  /* With no fraction left, a NaN's fields would spell infinity. */
  uint64_t fraction = bits >> FRACTION_SHIFT & FLOAT_FRACTION;
  if (!isnan(number) || !fraction)
    return (FloatBits){.number = (float)number}.bits;

  uint64_t sign = bits >> 63 << 31;
  return sign | FLOAT_EXPONENT | fraction;
}
