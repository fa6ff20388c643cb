/* Reads JSON objects into structs, by tables of their keys. Each error has a place and a hint. */
#pragma once

#include "base/arena.h"
#include "geometry/mesh/json_cursor.h"

typedef struct {
  Arena *strings;
  const Reporter *reporter;
  size_t unknown_keys; /* so far */
  size_t points;       /* of all strokes so far */
  Error *error;
} FieldReader;

typedef struct Field Field;

/* Takes the value at the cursor into `target`. */
typedef bool FieldTaker(FieldReader *reader, const Field *field, Place *cursor, void *target);

struct Field {
  const char *key; /* NULL ends a table */
  FieldTaker *take;
  size_t offset;       /* of its target in the struct */
  const char *example; /* a good value, as JSON */
  double low, high;    /* of a number, or of both of a pair; `high` also bounds a string's bytes */
  const char *choices; /* joined by | */
};

FieldTaker take_float;        /* float */
FieldTaker take_double;       /* double */
FieldTaker take_whole;        /* int */
FieldTaker take_float_pair;   /* float[2] */
FieldTaker take_whole_pair;   /* int[2] */
FieldTaker take_truth;        /* bool */
FieldTaker take_string;       /* const char *, in the reader's arena */
FieldTaker take_choice;       /* int, from 0 */
FieldTaker take_colour_value; /* int, as 0xRRGGBB */

/* Reads the object at the cursor, which is `noun`, as in "a part". `places` has a zeroed item for
 * each field, and gets the place of each value that is given. An unknown key gets a warning. */
bool take_object(FieldReader *reader, Place *cursor, const char *noun, const Field *fields,
                 void *target, Place *places);

/* Gives each item of the list at the cursor to `take_item`, with the same field and target. */
bool take_list(FieldReader *reader, const Field *field, Place *cursor, FieldTaker *take_item,
               void *target);

/* Fails with "KEY must be ...", and with the field's example for a hint. */
bool refuse_value(FieldReader *reader, const Field *field, Place place, const char *format, ...)
    PRINTF_LIKE(4, 5);
