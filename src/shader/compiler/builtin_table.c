/* The functions that work on tables: iteration, metatables, raw access and the table library. */
#include "shader/compiler/builtins.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/heap.h"
#include "shader/compiler/indexing.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"
#include "shader/compiler/raw_tables.h"
#include "shader/compiler/value_cases.h"

/* Each item that is moved or unpacked is traced on its own. */
enum { LONGEST_LIST = 250 };

static Values start_ipairs(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *table = any_argument(c, arguments, 0);
  return VALUES(c, builtin_named(c, "ipairs step"), table, value_int(c, 0));
}

static Values step_ipairs(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *index =
      number_arithmetic(c, LUA_OPBOR, number_argument(c, arguments, 1), value_int(c, 0));
  index = number_arithmetic(c, LUA_OPADD, index, value_int(c, 1));

  const Value *item = value_index(c, values_at(c, arguments, 0), index);
  return VALUES(
      c, value_if(c, item->is[NIL], value_of_kind(c, NIL), index),
      value_if(c, item->is[NIL], value_of_kind(c, ABSENT), value_only(c, item, SOMETHING)));
}

static Values start_pairs(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *table = any_argument(c, arguments, 0);
  if (!value_must_be(value_metafield(c, table, "__pairs"), NOTHING))
    refuse(c, "a table has __pairs");
  return VALUES(c, builtin_named(c, "next"), table, value_of_kind(c, NIL));
}

/* Lua visits a constructor's list in order. For other keys the order depends on hashing. */
static Values next_in_list(Compiler *c, Object *table, Constant key) {
  if (!table->is_list || (key.kind != NIL && key.kind != INTEGER))
    refuse(c, "pairs is used on a table that is made for each pixel and is not a plain list");
  int64_t index = key.kind == NIL ? 0 : key.scalar.i;
  if (key.kind == INTEGER && !slot_of(c, table, key)->is_written)
    refuse(c, "next is given a key that its table lacks");

  Slot *slot = slot_of(c, table, constant_int(index + 1));
  if (!slot->is_written)
    return VALUES(c, value_of_kind(c, NIL));
  const Value *item = slot_read(c, slot);
  if (item->is[NIL])
    refuse(c, "pairs is used on a list with holes");
  return VALUES(c, value_int(c, index + 1), item);
}

static Values next_pair(Compiler *c, Values arguments, int variant) {
  Values results;
  if (call_for_real(c, builtin_named(c, "next"), arguments, true, &results))
    return results;

  Constant table;
  Constant key;
  if (!constant_argument(c, arguments, 0, &table))
    return for_each_case(c, next_pair, arguments, variant, 0);
  if (!constant_argument(c, arguments, 1, &key))
    return for_each_case(c, next_pair, arguments, variant, 1);
  if (table.kind != OBJECT || table.object->type != LUA_TTABLE)
    return raise_error(c);
  return next_in_list(c, table.object, key);
}

static Values get_metatable(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = any_argument(c, arguments, 0);
  const Value *mask = value_metafield(c, value, "__metatable");
  return VALUES(
      c, value_if(c, mask->is[NIL], value_metatable(c, value), value_only(c, mask, SOMETHING)));
}

static bool may_have_field(Compiler *c, const Value *tables, const char *name) {
  return !value_must_be(table_raw_get(c, tables, value_string(c, name)), NOTHING);
}

static Values set_metatable(Compiler *c, Values arguments, int variant) {
  Constant table;
  if (!constant_argument(c, arguments, 0, &table))
    return for_each_case(c, set_metatable, arguments, variant, 0);
  if (table.kind != OBJECT || table.object->type != LUA_TTABLE)
    return raise_error(c);

  const Value *metatable = any_argument(c, arguments, 1);
  const Value *tables = value_only_type(c, metatable, LUA_TTABLE, true);
  Ref is_allowed = ir_or(c->ir, metatable->is[NIL], value_has_type(c, metatable, LUA_TTABLE));
  raise_if(c, ir_not(c->ir, is_allowed));
  Ref is_protected = ir_not(c->ir, value_metafield(c, table.object->value, "__metatable")->is[NIL]);
  raise_if(c, is_protected);
  if (may_have_field(c, tables, "__gc") || may_have_field(c, tables, "__mode"))
    refuse_effect(c, "a metatable has __gc or __mode, which leave things to the collector");

  slot_write(c, own_slot(c, table.object),
             value_if(c, metatable->is[NIL], value_of_kind(c, NIL), tables));
  return VALUES(c, table.object->value);
}

static Values raw_get(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *table = table_argument(c, arguments, 0);
  return VALUES(c, table_raw_get(c, table, any_argument(c, arguments, 1)));
}

static Values raw_set(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *table = table_argument(c, arguments, 0);
  const Value *value = any_argument(c, arguments, 2);
  table_raw_set(c, table, values_at(c, arguments, 1), value);
  return VALUES(c, table);
}

static Values raw_length(Compiler *c, Values arguments, int variant) {
  (void)variant;
  return VALUES(c, table_raw_length(c, table_argument(c, arguments, 0)));
}

static Values pack(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *table = object_make(c, LUA_TTABLE)->value;
  for (int i = 0; i < arguments.count; i++)
    table_raw_set(c, table, value_int(c, i + 1), arguments.items[i]);
  table_raw_set(c, table, value_string(c, "n"), value_int(c, arguments.count));
  return VALUES(c, table);
}

static int64_t small_integer(Compiler *c, Constant constant) {
  constant = key_normalised(constant);
  if (constant.kind != INTEGER || constant.scalar.i < INT32_MIN || constant.scalar.i > INT32_MAX)
    refuse(c, "a position in a list is not a small integer");
  return constant.scalar.i;
}

typedef enum { UNPACK, INSERT, REMOVE } ListJob;

static void move_item(Compiler *c, const Value *list, int64_t from, int64_t to) {
  value_store(c, list, value_int(c, to), value_index(c, list, value_int(c, from)));
}

static Values unpack_items(Compiler *c, const Value *list, int64_t first, int64_t last) {
  Values items = {(int)MAX(last - first + 1, 0)};
  items.items = NEW(c->space, const Value *, items.count);
  for (int i = 0; i < items.count; i++)
    items.items[i] = value_index(c, list, value_int(c, first + i));
  return items;
}

static Values insert_item(Compiler *c, const Value *list, int64_t at, int64_t last,
                          const Value *item) {
  for (int64_t i = last; i >= at; i--)
    move_item(c, list, i, i + 1);
  value_store(c, list, value_int(c, at), item);
  return (Values){0};
}

static Values remove_item(Compiler *c, const Value *list, int64_t at, int64_t last) {
  const Value *removed = value_index(c, list, value_int(c, at));
  for (; at < last; at++)
    move_item(c, list, at + 1, at);
  value_store(c, list, value_int(c, at), value_of_kind(c, NIL));
  return VALUES(c, removed);
}

static int64_t default_position(ListJob job, int64_t last) {
  if (job == UNPACK)
    return 1;
  return job == INSERT ? last + 1 : last;
}

/* Does the job once the position and the list's end are constants. */
static Values on_list(Compiler *c, Values arguments, int job) {
  enum { LIST, POSITION, LAST, INSERTED };
  Constant end;
  Constant position;
  if (!constant_argument(c, arguments, LAST, &end))
    return for_each_case(c, on_list, arguments, job, LAST);
  if (!constant_argument(c, arguments, POSITION, &position))
    return for_each_case(c, on_list, arguments, job, POSITION);
  if (!c->path.lanes)
    return (Values){0};

  int64_t last = small_integer(c, end);
  int64_t fallback = default_position(job, last);
  int64_t at = position.kind == NIL ? fallback : small_integer(c, position);
  if (last - at > LONGEST_LIST)
    give_up_too_large(c->space);

  const Value *list = arguments.items[LIST];
  if (job == UNPACK)
    return unpack_items(c, list, at, last);
  if (at != fallback && (at < 1 || at > last + 1))
    return raise_error(c);
  if (job == INSERT)
    return insert_item(c, list, at, last, arguments.items[INSERTED]);
  return remove_item(c, list, at, last);
}

/* Puts the arguments of table.unpack, table.insert or table.remove in the order of on_list. */
static Values list_function(Compiler *c, Values arguments, int job) {
  const Value *list = table_argument(c, arguments, 0);
  const Value *nil = value_of_kind(c, NIL);
  const Value *at = values_at(c, arguments, 1);
  const Value *last = job == UNPACK ? values_at(c, arguments, 2) : nil;
  if (last->is[NIL])
    last = value_if(c, last->is[NIL], value_length(c, list), value_only(c, last, SOMETHING));
  if (job != INSERT)
    return on_list(c, VALUES(c, list, at, last), job);

  if (arguments.count != 2 && arguments.count != 3)
    return raise_error(c);
  at = arguments.count == 2 ? nil : number_argument(c, arguments, 1);
  return on_list(c, VALUES(c, list, at, last, arguments.items[arguments.count - 1]), job);
}

const Builtin table_builtins[] = {
    {"getmetatable", get_metatable},
    {"ipairs", start_ipairs},
    {"ipairs step", step_ipairs},
    {"next", next_pair},
    {"pairs", start_pairs},
    {"rawget", raw_get},
    {"rawlen", raw_length},
    {"rawset", raw_set},
    {"setmetatable", set_metatable},
    {"table.insert", list_function, INSERT},
    {"table.pack", pack},
    {"table.remove", list_function, REMOVE},
    {"table.unpack", list_function, UNPACK},
    {0},
};
