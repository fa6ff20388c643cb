/* Lua values as the compiler knows them: for each kind, the lanes that have it. All of these live
 * in the workspace of one attempt. */
#pragma once

#include "shader/compiler/bytecode.h"
#include "shader/simd/ir.h"

#include <assert.h>

typedef struct Compiler Compiler;
typedef struct Slot Slot;
typedef struct Builtin Builtin;

/* ABSENT is a result or an argument that some lanes do not have. */
typedef enum { ABSENT, NIL, FALSE, TRUE, INTEGER, FLOAT, OBJECT, KIND_COUNT } Kind;

/* Sets of kinds. */
enum {
  ALL_KINDS = (1 << KIND_COUNT) - 1,
  BOOLEANS = 1 << FALSE | 1 << TRUE,
  INTEGERS = 1 << INTEGER,
  FLOATS = 1 << FLOAT,
  NUMBERS = INTEGERS | FLOATS,
  OBJECTS = 1 << OBJECT,
  NOTHING = 1 << ABSENT | 1 << NIL,
  FALSY = NOTHING | 1 << FALSE,

  PRESENT = ALL_KINDS & ~(1 << ABSENT),
  NON_NUMBERS = ALL_KINDS & ~NUMBERS,
  SOMETHING = ALL_KINDS & ~NOTHING,
  TRUTHY = ALL_KINDS & ~FALSY,
};

/* A variable that a closure has captured. */
enum { TYPE_CELL = LUA_NUMTYPES };

typedef struct {
  Kind kind;
  union {
    Scalar scalar;
    struct Object *object;
  };
} Constant;

/* A string, a table, a function or a cell: one that the top level left, or one made for a pixel. */
typedef struct Object {
  uint32_t id;
  int type;     /* a LUA_T constant or TYPE_CELL */
  bool is_made; /* by the render function; it then exists only in the compiler */
  const struct Value *value;

  const char *chars; /* a string's, or NULL if they are unknown; a cell's or C function's name */
  size_t size;

  const Proto *proto;
  struct Object **cells;
  const Builtin *builtin;
  const struct Value *bound; /* of a made builtin: its one argument, whatever it is called with */

  ARRAY(Slot *) slots;
  Constant initial;    /* of a cell that is not made */
  bool is_in_closure;  /* of a cell */
  bool is_weak;        /* the collector may change it */
  bool is_written;     /* on some path */
  bool was_scanned;    /* the slots that it lacked then have been read */
  bool was_read_whole; /* so any write to it is state */
  bool was_measured;   /* its length has been taken, so it must keep its keys */
  bool is_reshaped;    /* some path may add or remove a key */
  bool is_copy;        /* it stands for the tables that earlier rounds of a loop made */
  bool is_list;        /* it has only what its constructor listed, so its order is known */
  uint32_t stamp;      /* see options_new */
} Object;

/* The objects that a value may be. An item is NULL where the value has another kind. */
typedef struct {
  size_t count, distinct_count;
  Object **items, **distinct;
} Options;

/* It never changes once value_finish has made it. It has at least one kind, and the kinds' masks
 * share out the lanes. Each payload is NULL unless some lane has a kind that uses it. */
typedef struct Value {
  Ref is[KIND_COUNT];
  Ref integer;
  Ref number; /* as a float, in the integer lanes too */
  Ref choice; /* among the options */
  const Options *options;
  const char *problem; /* why it cannot be used; that matters only if it is */
} Value;

typedef struct {
  int count;
  const Value **items;
} Values;

/* Any of the objects will do for an item that no lane picks. */
static inline Object *options_at(const Options *options, size_t index) {
  assert(index < options->count);
  return options->items[index] ? options->items[index] : options->distinct[0];
}

/* For a value that is one object in every lane, such as a cell. */
static inline Object *value_sole_object(const Value *value) {
  assert(value->options && value->options->count == 1);
  return value->options->items[0];
}

unsigned value_kinds(const Value *value);
static inline bool value_may_be(const Value *value, unsigned kinds) {
  return value_kinds(value) & kinds;
}
static inline bool value_must_be(const Value *value, unsigned kinds) {
  return !(value_kinds(value) & ~kinds);
}

/* The lanes in which it has one of these kinds. */
Ref value_is(Compiler *c, const Value *value, unsigned kinds);
Ref value_is_true(Compiler *c, const Value *value);

/* Fills in what follows from the parts that are given. */
const Value *value_finish(Compiler *c, Value parts);
const Value *value_of_kind(Compiler *c, Kind kind);
const Value *value_boolean(Compiler *c, Ref mask);
const Value *value_integer(Compiler *c, Ref integer);
const Value *value_int(Compiler *c, int64_t integer);
const Value *value_float(Compiler *c, Ref number);
const Value *value_of_constant(Compiler *c, Constant constant);
const Value *value_unusable(Compiler *c, const char *problem);

/* The value for lanes that are known to have one of these kinds. */
const Value *value_only(Compiler *c, const Value *value, unsigned kinds);

/* The value on the current path, which may have ruled kinds out. Gives up on an unusable one. */
const Value *value_here(Compiler *c, const Value *value);

/* ABSENT becomes nil. */
const Value *value_settled(Compiler *c, const Value *value);

const Value *value_join(Compiler *c, const Join *join, const Value *first, const Value *second);
const Value *value_if(Compiler *c, Ref condition, const Value *then, const Value *otherwise);

/* The list is a copy, which the caller may change. That of values_from is shared. */
Values values_of(Compiler *c, int count, const Value *const *items);
#define VALUES(c, ...)                                                                             \
  values_of(c, (int)COUNT_OF(((const Value *[]){__VA_ARGS__})), (const Value *[]){__VA_ARGS__})
Values values_from(Values values, int first);
Values values_append(Compiler *c, Values head, Values tail);
Values values_join(Compiler *c, const Join *join, Values first, Values second);

/* Past the end it is nil. */
const Value *values_at(Compiler *c, Values values, int index);
