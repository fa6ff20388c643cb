/* Lua values as the compiler knows them: for each kind, the lanes that have it. */
#pragma once

#include "shader/compiler/bytecode.h"
#include "shader/simd/ir.h"

typedef struct Compiler Compiler;
typedef struct Slot Slot;
typedef struct Builtin Builtin;

/* ABSENT is a result or an argument that some lanes do not have. */
typedef enum { ABSENT, NIL, FALSE, TRUE, INTEGER, FLOAT, OBJECT, KIND_COUNT } Kind;

/* Sets of kinds. */
enum {
  NUMBERS = 1 << INTEGER | 1 << FLOAT,
  OBJECTS = 1 << OBJECT,
  NOTHING = 1 << ABSENT | 1 << NIL,
  FALSY = NOTHING | 1 << FALSE,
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
  uint32_t stamp;
} Object;

/* The objects that a value may be. An item is NULL where the value has another kind. */
typedef struct {
  size_t count, distinct_count;
  Object **items, **distinct;
} Options;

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

/* The constants that a value may be, and the index of each lane's. */
typedef struct {
  Ref index;
  size_t count;
  const Constant *items;
} Cases;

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
Ref value_is_object(Compiler *c, const Value *value, const Object *object);
Ref value_has_type(Compiler *c, const Value *value, int type);
bool value_may_have_type(const Value *value, int type);

/* Fills in what follows from the parts that are given. */
const Value *value_finish(Compiler *c, Value parts);
const Value *value_of_kind(Compiler *c, Kind kind);
const Value *value_boolean(Compiler *c, Ref mask);
const Value *value_integer(Compiler *c, Ref integer);
const Value *value_int(Compiler *c, int64_t integer);
const Value *value_float(Compiler *c, Ref number);
const Value *value_of_constant(Compiler *c, Constant constant);
const Value *value_unusable(Compiler *c, const char *problem);

/* The value for lanes that are known to have one of these kinds, or this type. */
const Value *value_only(Compiler *c, const Value *value, unsigned kinds);
const Value *value_only_type(Compiler *c, const Value *value, int type, bool has_it);

/* The value on the current path, which may have ruled kinds out. Gives up on an unusable one. */
const Value *value_here(Compiler *c, const Value *value);

/* ABSENT becomes nil. */
const Value *value_settled(Compiler *c, const Value *value);

const Value *value_join(Compiler *c, const Join *join, const Value *first, const Value *second);
const Value *value_if(Compiler *c, Ref condition, const Value *then, const Value *otherwise);

bool value_as_constant(const Value *value, Constant *constant);

/* False if there would be more than `limit` cases of an integer, or any of a varying float. */
bool value_cases(Compiler *c, const Value *value, size_t limit, Cases *cases);
const Value *value_of_cases(Compiler *c, Cases cases);
Ref case_is(Compiler *c, Cases cases, size_t index);

const Options *options_new(Compiler *c, Object *const *items, size_t count);

Values values_of(Compiler *c, int count, const Value *const *items);
#define VALUES(c, ...)                                                                             \
  values_of(c, (int)COUNT_OF(((const Value *[]){__VA_ARGS__})), (const Value *[]){__VA_ARGS__})
Values values_from(Values values, int first);
Values values_append(Compiler *c, Values head, Values tail);
Values values_join(Compiler *c, const Join *join, Values first, Values second);

/* Past the end it is nil. */
const Value *values_at(Compiler *c, Values values, int index);
