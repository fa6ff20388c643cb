/* Tables without metamethods. A table that the top level left becomes a constant list to look up
 * in; one that the render function writes is a set of slots to select among. */
#include "shader/compiler/raw_tables.h"

#include "shader/compiler/flow.h"
#include "shader/compiler/heap.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"
#include "shader/compiler/value_cases.h"

#include <math.h>
#include <stdlib.h>

enum {
  MOST_LOOKED_UP = 2000000, /* items of one look-up, which the workspace has to hold */
  MOST_SELECTED = 256,      /* slots or tables, each of which costs every pixel a selection */
  SHORT_RANGE = 256, /* of a key, within which each value is tried without listing the table */
  KEYS_PER_STEP = 4,
  ITEMS_PER_STEP = 8,
};

/* Keys index a list directly, which is quicker than a search, if they span no more than this many
 * places for each key, and a few besides. */
enum { DENSE_PLACES_PER_KEY = 4, DENSE_SPARE_PLACES = 64 };

Constant key_normalised(Constant key) {
  double number = key.scalar.f;
  bool is_whole =
      key.kind == FLOAT && number == floor(number) && number >= -0x1p63 && number < 0x1p63;
  return is_whole ? constant_int((int64_t)number) : key;
}

static bool are_constant(const Options *tables) {
  for (size_t i = 0; i < tables->distinct_count; i++)
    if (tables->distinct[i]->is_made || tables->distinct[i]->is_written)
      return false;
  return true;
}

static int compare_integers(const void *a, const void *b) {
  int64_t first = ((const Scalar *)a)->i;
  int64_t second = ((const Scalar *)b)->i;
  return (first > second) - (first < second);
}

static void limit_look_up(Compiler *c, size_t count) {
  if (count > MOST_LOOKED_UP)
    refuse(c, "a varying key picks from more than two million items");
}

static ScalarList sort_without_repeats(Scalar *items, size_t count) {
  if (count)
    qsort(items, count, sizeof(Scalar), compare_integers);

  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (!kept || items[i].i != items[kept - 1].i)
      items[kept++] = items[i];
  return (ScalarList){kept, items};
}

static ScalarList integer_keys(Compiler *c, const Options *tables) {
  ARRAY(Scalar) keys = {0};
  for (size_t i = 0; i < tables->distinct_count; i++) {
    constant_push(c, constant_object(tables->distinct[i]));
    lua_pushnil(c->lua);
    while (lua_next(c->lua, -2)) {
      lua_pop(c->lua, 1);
      if (lua_type(c->lua, -1) != LUA_TNUMBER)
        continue;
      if (!lua_isinteger(c->lua, -1))
        refuse(c, "a table with fractions as keys is indexed by a varying number");
      limit_look_up(c, keys.count);
      APPEND(c->space, &keys, (Scalar){.i = lua_tointeger(c->lua, -1)});
    }
    lua_pop(c->lua, 1);
  }

  spend(c, keys.count / KEYS_PER_STEP);
  return sort_without_repeats(keys.items, keys.count);
}

static bool are_dense(ScalarList keys) {
  int64_t first = keys.items[0].i;
  int64_t last = keys.items[keys.count - 1].i;
  return first > INT32_MIN && last < INT32_MAX &&
         (size_t)(last - first) <= DENSE_PLACES_PER_KEY * keys.count + DENSE_SPARE_PLACES;
}

/* Every integer from below the first key to above the last, to which the key is clamped. */
static Cases dense_key_cases(Compiler *c, ScalarList keys, Ref key) {
  Ir *ir = c->ir;
  int64_t below = keys.items[0].i - 1;
  int64_t above = keys.items[keys.count - 1].i + 1;
  size_t count = (size_t)(above - below) + 1;
  Constant *items = NEW(c->space, Constant, count);
  for (size_t i = 0; i < count - 1; i++)
    items[i] = constant_int(below + (int64_t)i);

  Ref clamped =
      ir_binary(ir, OP_IMIN, ir_binary(ir, OP_IMAX, key, ir_int(ir, below)), ir_int(ir, above));
  return (Cases){ir_binary(ir, OP_ISUB, clamped, ir_int(ir, below)), count, items};
}

static Cases sparse_key_cases(Compiler *c, ScalarList keys, Ref key) {
  Constant *items = NEW(c->space, Constant, keys.count + 1);
  for (size_t i = 0; i < keys.count; i++)
    items[i] = constant_int(keys.items[i].i);

  NodeKey search = {OP_SEARCH, TYPE_INT, {key}, .data = ir_list(c->ir, keys.items, keys.count)};
  Ref index = ir_bounded(c->ir, search, int_range(0, (int64_t)keys.count));
  return (Cases){index, keys.count + 1, items};
}

/* The keys that the tables have, and a last case, ABSENT, that stands for all that they lack. */
static Cases number_key_cases(Compiler *c, const Options *tables, const Value *key) {
  Ir *ir = c->ir;
  ScalarList keys = integer_keys(c, tables);
  if (!keys.count)
    return (Cases){ir_int(ir, 0), 1, NEW(c->space, Constant, 1)};

  Ref is_exact;
  Ref integer = number_to_integer(c, key, &is_exact);
  Cases cases =
      are_dense(keys) ? dense_key_cases(c, keys, integer) : sparse_key_cases(c, keys, integer);

  Join join = join_by_condition(ir, c->path.lanes, is_exact);
  cases.index = ir_select(ir, &join, cases.index, ir_int(ir, (int64_t)cases.count - 1));
  return cases;
}

/* One list holds every table's items, with a row of keys for each table. */
static const Value *look_up(Compiler *c, const Value *tables, Cases keys) {
  const Options *options = tables->options;
  limit_look_up(c, options->count * keys.count);
  spend(c, options->count * keys.count / ITEMS_PER_STEP);

  Constant *items = NEW(c->space, Constant, options->count * keys.count);
  Constant *item = items;
  for (size_t i = 0; i < options->count; i++) {
    Object *table = options_at(options, i);
    if (keys.count > 1)
      note_whole_read(c, table);
    else if (keys.items[0].kind > NIL)
      slot_read(c, slot_of(c, table, key_normalised(keys.items[0])));

    constant_push(c, constant_object(table));
    for (size_t k = 0; k < keys.count; k++) {
      constant_push(c, keys.items[k]);
      lua_rawget(c->lua, -2);
      *item++ = constant_pop(c);
    }
    lua_pop(c->lua, 1);
  }

  Ref row = ir_binary(c->ir, OP_IMUL, tables->choice, ir_int(c->ir, (int64_t)keys.count));
  return value_of_cases(
      c, (Cases){ir_binary(c->ir, OP_IADD, row, keys.index), (size_t)(item - items), items});
}

static const Value *get_constant(Compiler *c, const Value *tables, const Value *key) {
  Cases keys;
  if (value_cases(c, key, SHORT_RANGE, &keys))
    return look_up(c, tables, keys);

  for (size_t i = 0; i < tables->options->distinct_count; i++)
    note_whole_read(c, tables->options->distinct[i]);
  const Value *by_number =
      look_up(c, tables, number_key_cases(c, tables->options, value_only(c, key, NUMBERS)));
  if (value_must_be(key, NUMBERS))
    return by_number;
  return value_if(c, value_is(c, key, NUMBERS), by_number,
                  get_constant(c, tables, value_only(c, key, NON_NUMBERS)));
}

/* Gives every key that the table may have a slot. */
static void scan(Compiler *c, Object *table) {
  if (table->is_made || table->was_scanned)
    return;

  constant_push(c, constant_object(table));
  lua_pushnil(c->lua);
  while (table->slots.count <= MOST_SELECTED && lua_next(c->lua, -2)) {
    lua_pop(c->lua, 1);
    lua_pushvalue(c->lua, -1);
    slot_of(c, table, constant_pop(c));
  }
  if (table->slots.count > MOST_SELECTED)
    refuse(c, "a large table is both written and indexed by a varying key");
  lua_pop(c->lua, 1);
  table->was_scanned = true;
}

static void require_plain_key(Compiler *c, const Value *key) {
  for (size_t i = 0; key->options && i < key->options->distinct_count; i++)
    if (key->options->distinct[i]->is_copy || key->options->distinct[i] == c->unknown_string)
      refuse(c, "a table's key is a string or table that is made anew for each pixel");
}

static const Value *get_from_slots(Compiler *c, Object *table, const Value *key) {
  Constant constant;
  if (value_as_constant(key, &constant))
    return constant.kind == NIL ? key : slot_read(c, slot_of(c, table, key_normalised(constant)));

  scan(c, table);
  if (table->slots.count > MOST_SELECTED)
    give_up_too_large(c->space);

  const Value *found = value_of_kind(c, NIL);
  for (size_t i = 0; i < table->slots.count; i++) {
    Slot *slot = table->slots.items[i];
    if (slot->key.kind == ABSENT)
      continue;
    Ref matches = value_raw_equal(c, key, value_of_constant(c, slot->key));
    if (matches)
      found = value_if(c, matches, slot_read(c, slot), found);
  }
  return found;
}

typedef const Value *(*ObjectReader)(Compiler *c, Object *object, const Value *key);

/* For objects of which `read` gives constants, and needs no key. */
static const Value *look_up_each(Compiler *c, const Value *value, ObjectReader read) {
  const Options *options = value->options;
  Constant *items = NEW(c->space, Constant, options->count);
  for (size_t i = 0; i < options->count; i++)
    value_as_constant(read(c, options_at(options, i), NULL), &items[i]);
  return value_of_cases(c, (Cases){value->choice, options->count, items});
}

/* Joins what `read` gives for each table. */
static const Value *from_each(Compiler *c, const Value *tables, const Value *key,
                              ObjectReader read) {
  const Options *options = tables->options;
  if (options->distinct_count > MOST_SELECTED)
    give_up_too_large(c->space);
  spend(c, options->distinct_count);

  const Value *found = read(c, options->distinct[0], key);
  for (size_t i = 1; i < options->distinct_count; i++)
    found = value_if(c, value_is_object(c, tables, options->distinct[i]),
                     read(c, options->distinct[i], key), found);
  return found;
}

const Value *table_raw_get(Compiler *c, const Value *tables, const Value *key) {
  if (!c->path.lanes || !tables->options)
    return value_of_kind(c, NIL);
  require_plain_key(c, key);

  Constant constant;
  bool is_one_slot = tables->options->count == 1 && value_as_constant(key, &constant);
  if (!is_one_slot && are_constant(tables->options))
    return get_constant(c, tables, key);
  return value_here(c, from_each(c, tables, key, get_from_slots));
}

/* The border that Lua finds in a list with holes depends on the table's history, so the lanes that
 * have one are left to the interpreter. */
static const Value *length_of_made(Compiler *c, Object *table) {
  Ir *ir = c->ir;
  int64_t last = 0;
  ARRAY_EACH (slot, &table->slots)
    if ((*slot)->key.kind == INTEGER && !value_must_be(slot_read(c, *slot), NOTHING))
      last = MAX(last, (*slot)->key.scalar.i);
  spend(c, table->slots.count / KEYS_PER_STEP);

  const Value *length = value_int(c, 0);
  Ref is_unbroken = ir->all;
  for (int64_t key = 1; key <= last; key++) {
    Ref is_present = ir_not(ir, slot_read(c, slot_of(c, table, constant_int(key)))->is[NIL]);
    Ref has_hole = ir_and(ir, is_present, ir_not(ir, is_unbroken));
    is_unbroken = ir_and(ir, is_unbroken, is_present);
    if (!is_unbroken || has_hole == ir->all)
      refuse(c, "the length of a list with holes is taken");
    c->redo = ir_or(ir, c->redo, ir_narrow(ir, c->path.lanes, has_hole));
    length = value_if(c, is_unbroken, value_int(c, key), length);
  }
  return length;
}

static const Value *length_of(Compiler *c, Object *table, const Value *unused) {
  (void)unused;
  if (table->is_made)
    return length_of_made(c, table);

  note_length_read(c, table);
  constant_push(c, constant_object(table));
  int64_t length = (int64_t)lua_rawlen(c->lua, -1);
  lua_pop(c->lua, 1);
  return value_int(c, length);
}

const Value *table_raw_length(Compiler *c, const Value *tables) {
  if (!c->path.lanes || !tables->options)
    return value_int(c, 0);
  if (are_constant(tables->options))
    return look_up_each(c, tables, length_of);
  return from_each(c, tables, NULL, length_of);
}

static const Value *metatable_of(Compiler *c, Object *object, const Value *unused) {
  (void)unused;
  if (object->type == LUA_TTABLE)
    return slot_read(c, own_slot(c, object));
  if (object->type != LUA_TSTRING && object->type != LUA_TFUNCTION)
    refuse(c, "userdata or a coroutine is used");
  if (object->type == LUA_TFUNCTION)
    return value_of_kind(c, NIL);

  lua_pushliteral(c->lua, "");
  if (!lua_getmetatable(c->lua, -1))
    lua_pushnil(c->lua);
  lua_remove(c->lua, -2);
  return value_of_constant(c, constant_pop(c));
}

const Value *value_metatable(Compiler *c, const Value *value) {
  const Value *nil = value_of_kind(c, NIL);
  if (!c->path.lanes || !value->options)
    return nil;

  const Value *found;
  if (are_constant(value->options))
    found = look_up_each(c, value, metatable_of);
  else
    found = from_each(c, value_only(c, value, OBJECTS), NULL, metatable_of);
  return value_if(c, value->is[OBJECT], found, nil);
}

static Cases written_key_cases(Compiler *c, const Options *tables, const Value *key) {
  require_plain_key(c, key);
  Cases keys;
  bool has_cases = value_cases(c, key, MOST_FORKS, &keys);
  if (has_cases && keys.count * tables->distinct_count <= MOST_FORKS)
    return keys;

  if (!tables->distinct[0]->is_made)
    refuse(c, "a table that outlives the pixel is written at a varying key");
  refuse(c, "a table is written at a key that is not known to be one of a few integers or strings");
}

static void set_field(Compiler *c, Object *table, Constant key, const Value *value) {
  if (key.kind <= NIL || (key.kind == FLOAT && isnan(key.scalar.f))) {
    raise_here(c);
    return;
  }

  Slot *slot = slot_of(c, table, key);
  table->is_list &= slot->is_written;
  slot_write(c, slot, value);
}

void table_raw_set(Compiler *c, const Value *tables, const Value *key, const Value *value) {
  if (!c->path.lanes || !tables->options)
    return;
  const Options *options = tables->options;
  Cases keys = written_key_cases(c, options, key);

  Fork fork = fork_begin(c);
  for (size_t i = 0; i < options->distinct_count; i++) {
    Object *table = options->distinct[i];
    for (size_t k = 0; k < keys.count; k++) {
      if (!fork_case(&fork, ir_and(c->ir, value_is_object(c, tables, table), case_is(c, keys, k))))
        continue;
      set_field(c, table, key_normalised(keys.items[k]), value);
      fork_yield(&fork, (Values){0});
    }
  }
  fork_end(&fork);
}
