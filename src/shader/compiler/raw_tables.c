/* Tables without metamethods. A table that the top level left becomes a constant list to look up
 * in; one that the render function writes is a set of slots to select among. */
#include "shader/compiler/compiler.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_LOOKED_UP = 2000000, MOST_SELECTED = 256, SHORT_RANGE = 256 };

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

/* Sorted, and each once. */
static ScalarList integer_keys(Compiler *c, const Options *tables) {
  ARRAY(Scalar) keys = {0};
  for (size_t i = 0; i < tables->distinct_count; i++) {
    constant_push(c, constant_object(tables->distinct[i]));
    for (lua_pushnil(c->lua); lua_next(c->lua, -2); lua_pop(c->lua, 1)) {
      if (lua_type(c->lua, -2) != LUA_TNUMBER)
        continue;
      if (!lua_isinteger(c->lua, -2))
        refuse(c, "a table with fractions as keys is indexed by a varying number");
      limit_look_up(c, keys.count);
      APPEND(c->space, &keys, (Scalar){.i = lua_tointeger(c->lua, -2)});
    }
    lua_pop(c->lua, 1);
  }
  spend(c, keys.count / 4);
  if (keys.count)
    qsort(keys.items, keys.count, sizeof(Scalar), compare_integers);
  size_t kept = 0;
  ARRAY_EACH (key, &keys)
    if (!kept || key->i != keys.items[kept - 1].i)
      keys.items[kept++] = *key;
  return (ScalarList){kept, keys.items};
}

/* The keys that the tables have, and a case that stands for all that they lack. */
static Cases number_key_cases(Compiler *c, const Options *tables, const Value *key) {
  Ir *ir = c->ir;
  ScalarList keys = integer_keys(c, tables);
  if (!keys.count)
    return (Cases){ir_int(ir, 0), 1, NEW(c->space, Constant, 1)};
  int64_t first = keys.items[0].i;
  int64_t last = keys.items[keys.count - 1].i;
  bool is_dense =
      first > INT32_MIN && last < INT32_MAX && (size_t)(last - first) <= 4 * keys.count + 64;
  Ref is_exact;
  Ref index = number_to_integer(c, key, &is_exact);
  size_t count = is_dense ? (size_t)(last - first) + 3 : keys.count + 1;
  Constant *items = NEW(c->space, Constant, count);
  for (size_t i = 0; i < count - 1; i++)
    items[i] = constant_int(is_dense ? first - 1 + (int64_t)i : keys.items[i].i);
  if (is_dense) {
    index = ir_binary(ir, OP_IMIN, ir_binary(ir, OP_IMAX, index, ir_int(ir, first - 1)),
                      ir_int(ir, last + 1));
    index = ir_binary(ir, OP_ISUB, index, ir_int(ir, first - 1));
  } else {
    index = ir_bounded(
        ir, (NodeKey){OP_SEARCH, TYPE_INT, {index}, .data = ir_list(ir, keys.items, keys.count)},
        int_range(0, (int64_t)keys.count));
  }
  Join join = join_by_condition(ir, c->path.lanes, is_exact);
  return (Cases){ir_select(ir, &join, index, ir_int(ir, (int64_t)count - 1)), count, items};
}

static const Value *look_up(Compiler *c, const Value *tables, Cases keys) {
  const Options *options = tables->options;
  limit_look_up(c, options->count * keys.count);
  spend(c, options->count * keys.count / 8);
  Constant *items = NEW(c->space, Constant, options->count * keys.count);
  Constant *item = items;
  for (size_t i = 0; i < options->count; i++) {
    Object *table = options->items[i] ? options->items[i] : options->distinct[0];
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
                  get_constant(c, tables, value_only(c, key, ~(unsigned)NUMBERS)));
}

/* Gives every key that the table may have a slot. */
static void scan(Compiler *c, Object *table) {
  if (table->is_made || table->was_scanned)
    return;
  constant_push(c, constant_object(table));
  for (lua_pushnil(c->lua); table->slots.count <= MOST_SELECTED && lua_next(c->lua, -2);) {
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
    Ref matches =
        slot->key.kind == ABSENT ? NULL : value_raw_equal(c, key, value_of_constant(c, slot->key));
    if (matches)
      found = value_if(c, matches, slot_read(c, slot), found);
  }
  return found;
}

/* Joins what `read` gives for each table. */
static const Value *from_each(Compiler *c, const Value *tables, const Value *key,
                              const Value *(*read)(Compiler *, Object *, const Value *)) {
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

/* The border that Lua finds in a list with holes depends on the table's history. */
static const Value *length_of(Compiler *c, Object *table, const Value *unused) {
  (void)unused;
  Ir *ir = c->ir;
  if (!table->is_made) {
    note_length_read(c, table);
    constant_push(c, constant_object(table));
    int64_t length = (int64_t)lua_rawlen(c->lua, -1);
    lua_pop(c->lua, 1);
    return value_int(c, length);
  }
  int64_t last = 0;
  ARRAY_EACH (slot, &table->slots)
    if ((*slot)->key.kind == INTEGER && !value_must_be(slot_read(c, *slot), NOTHING))
      last = MAX(last, (*slot)->key.scalar.i);
  spend(c, table->slots.count / 4);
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

const Value *table_raw_length(Compiler *c, const Value *tables) {
  if (!c->path.lanes || !tables->options)
    return value_int(c, 0);
  const Options *options = tables->options;
  if (!are_constant(options))
    return from_each(c, tables, NULL, length_of);
  Constant *lengths = NEW(c->space, Constant, options->count);
  for (size_t i = 0; i < options->count; i++)
    value_as_constant(
        length_of(c, options->items[i] ? options->items[i] : options->distinct[0], NULL),
        &lengths[i]);
  return value_of_cases(c, (Cases){tables->choice, options->count, lengths});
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
  const Options *options = value->options;
  const Value *nil = value_of_kind(c, NIL);
  const Value *found;
  if (!c->path.lanes || !options)
    return nil;
  if (are_constant(options)) {
    Constant *items = NEW(c->space, Constant, options->count);
    for (size_t i = 0; i < options->count; i++)
      value_as_constant(
          metatable_of(c, options->items[i] ? options->items[i] : options->distinct[0], NULL),
          &items[i]);
    found = value_of_cases(c, (Cases){value->choice, options->count, items});
  } else {
    found = from_each(c, value_only(c, value, OBJECTS), NULL, metatable_of);
  }
  return value_if(c, value->is[OBJECT], found, nil);
}

void table_raw_set(Compiler *c, const Value *tables, const Value *key, const Value *value) {
  if (!c->path.lanes || !tables->options)
    return;
  const Options *options = tables->options;
  Cases keys;
  require_plain_key(c, key);
  if (!value_cases(c, key, MOST_FORKS, &keys) ||
      keys.count * options->distinct_count > MOST_FORKS) {
    if (!options->distinct[0]->is_made)
      refuse(c, "a table that outlives the pixel is written at a varying key");
    refuse(c,
           "a table is written at a key that is not known to be one of a few integers or strings");
  }
  Fork fork = fork_begin(c);
  for (size_t i = 0; i < options->distinct_count * keys.count; i++) {
    Object *table = options->distinct[i / keys.count];
    Constant item = key_normalised(keys.items[i % keys.count]);
    if (!fork_case(&fork, ir_and(c->ir, value_is_object(c, tables, table),
                                 case_is(c, keys, i % keys.count))))
      continue;
    if (item.kind <= NIL || (item.kind == FLOAT && isnan(item.scalar.f))) {
      raise_here(c);
      continue;
    }
    Slot *slot = slot_of(c, table, item);
    table->is_list &= slot->is_written;
    slot_write(c, slot, value);
    fork_yield(&fork, (Values){0});
  }
  fork_end(&fork);
}
