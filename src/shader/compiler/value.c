/* Making, testing and joining values. */
#include "shader/compiler/value.h"

#include "shader/compiler/compiler.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>
#include <string.h>

/* Each join copies its list of options, so a longer one would make compiling slow. A form's parts
 * come on top of this. */
enum { MOST_JOINED_OPTIONS = 4096 };

unsigned value_kinds(const Value *value) {
  unsigned kinds = 0;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    kinds |= (unsigned)(value->is[kind] != NULL) << kind;
  return kinds;
}

/* Asking by the smaller side makes a set and its complement exact opposites. */
Ref value_is(Compiler *c, const Value *value, unsigned kinds) {
  unsigned inside = value_kinds(value) & kinds;
  unsigned outside = value_kinds(value) & ~kinds;
  int balance = __builtin_popcount(inside) - __builtin_popcount(outside);
  bool by_outside = balance > 0 || (!balance && inside > outside);

  Ref mask = NULL;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    if ((by_outside ? outside : inside) >> kind & 1)
      mask = ir_or(c->ir, mask, value->is[kind]);
  return by_outside ? ir_not(c->ir, mask) : mask;
}

Ref value_is_true(Compiler *c, const Value *value) {
  return value_is(c, value, TRUTHY);
}

/* One kind has every lane, and of two, each has the lanes that the other lacks. */
static void simplify_kinds(Ir *ir, Value *value) {
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    for (Kind other = 0; other < KIND_COUNT && value->is[kind] == ir->all; other++)
      if (other != kind)
        value->is[other] = NULL;

  unsigned kinds = value_kinds(value);
  if (!kinds)
    kinds = 1 << NIL;
  Ref *first = &value->is[__builtin_ctz(kinds)];
  Ref *last = &value->is[31 - __builtin_clz(kinds)];
  if (first == last)
    *first = ir->all;

  if (__builtin_popcount(kinds) != 2)
    return;
  if ((*first)->id < (*last)->id)
    *last = ir_not(ir, *first);
  else
    *first = ir_not(ir, *last);
}

const Value *value_finish(Compiler *c, Value parts) {
  if (!parts.options || !parts.options->distinct_count)
    parts.is[OBJECT] = NULL;
  simplify_kinds(c->ir, &parts);

  if (!parts.is[INTEGER])
    parts.integer = NULL;
  if (!value_may_be(&parts, NUMBERS))
    parts.number = NULL;
  if (parts.integer && !parts.is[FLOAT] && (!parts.number || is_constant(parts.integer)))
    parts.number = ir_unary(c->ir, OP_TO_FLOAT, parts.integer);

  if (!parts.is[OBJECT] || !parts.options) {
    parts.choice = NULL;
    parts.options = NULL;
  } else if (parts.options->distinct_count == 1 && parts.options->count > 1) {
    parts.choice = ir_int(c->ir, 0);
    parts.options = parts.options->distinct[0]->value->options;
  }
  return workspace_copy(c->space, &parts, 1, sizeof parts);
}

const Value *value_of_kind(Compiler *c, Kind kind) {
  assert(kind < COUNT_OF(c->simple));
  if (!c->simple[kind]) {
    Value parts = {0};
    parts.is[kind] = c->ir->all;
    c->simple[kind] = value_finish(c, parts);
  }
  return c->simple[kind];
}

const Value *value_boolean(Compiler *c, Ref mask) {
  return value_finish(c, (Value){.is = {[TRUE] = mask, [FALSE] = ir_not(c->ir, mask)}});
}

const Value *value_integer(Compiler *c, Ref integer) {
  return value_finish(c, (Value){.is[INTEGER] = c->ir->all, .integer = integer});
}

const Value *value_int(Compiler *c, int64_t integer) {
  return value_integer(c, ir_int(c->ir, integer));
}

const Value *value_float(Compiler *c, Ref number) {
  return value_finish(c, (Value){.is[FLOAT] = c->ir->all, .number = number});
}

const Value *value_of_constant(Compiler *c, Constant constant) {
  switch (constant.kind) {
  case INTEGER:
    return value_int(c, constant.scalar.i);
  case FLOAT:
    return value_float(c, ir_float(c->ir, constant.scalar.f));
  case OBJECT:
    return constant.object->value;
  default:
    return value_of_kind(c, constant.kind);
  }
}

const Value *value_unusable(Compiler *c, const char *problem) {
  return value_finish(c, (Value){.problem = problem});
}

const Value *value_only(Compiler *c, const Value *value, unsigned kinds) {
  if (value_must_be(value, kinds))
    return value;

  Value parts = *value;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    if (!(kinds >> kind & 1))
      parts.is[kind] = NULL;
  return value_finish(c, parts);
}

const Value *value_here(Compiler *c, const Value *value) {
  if (value->problem)
    refuse(c, "%s", value->problem);
  unsigned kinds = value_kinds(value);
  if (__builtin_popcount(kinds) == 1)
    return value;

  for (Kind kind = 0; kind < KIND_COUNT; kind++) {
    if (!value->is[kind])
      continue;
    if (path_implies(c->path.lanes, value->is[kind]))
      return value_only(c, value, 1U << kind);
    if (path_excludes(c->path.lanes, value->is[kind]))
      kinds &= ~(1U << kind);
  }
  return value_only(c, value, kinds);
}

const Value *value_settled(Compiler *c, const Value *value) {
  if (!value->is[ABSENT])
    return value;

  Value parts = *value;
  parts.is[NIL] = value_is(c, value, NOTHING);
  parts.is[ABSENT] = NULL;
  return value_finish(c, parts);
}

/* Where the second list goes among the first: after it, unless its only object is there already. */
static size_t place_of_options(const Options *first, const Options *second) {
  if (second->count != 1)
    return first->count;

  size_t at = 0;
  while (at < first->count && first->items[at] != second->items[0])
    at++;
  return at;
}

static const Options *options_append(Compiler *c, const Options *first, const Options *second) {
  size_t count = first->count + second->count;
  Object **items = NEW(c->space, Object *, count);
  memcpy(items, first->items, first->count * sizeof(Object *));
  memcpy(items + first->count, second->items, second->count * sizeof(Object *));
  return options_new(c, items, count);
}

/* False if there would be too many. */
static bool join_options(Compiler *c, const Join *join, const Value *first, const Value *second,
                         Value *parts) {
  const Options *a = first->options;
  const Options *b = second->options;
  Ref second_choice = second->choice;
  parts->options = a ? a : b;
  if (a && b && a != b) {
    size_t at = place_of_options(a, b);
    second_choice = ir_binary(c->ir, OP_IADD, second_choice, ir_int(c->ir, (int64_t)at));
    if (at == a->count) {
      if (at + b->count > MOST_JOINED_OPTIONS + c->most_part_texts)
        return false;
      parts->options = options_append(c, a, b);
    }
  }

  parts->choice = ir_select(c->ir, join, first->choice, second_choice);
  return true;
}

const Value *value_join(Compiler *c, const Join *join, const Value *first, const Value *second) {
  if (first == second || join->condition == c->ir->all)
    return first;
  if (!join->condition)
    return second;
  if (first->problem || second->problem)
    return first->problem ? first : second;

  Value parts = {.integer = ir_select(c->ir, join, first->integer, second->integer)};
  unsigned kinds = value_kinds(first) | value_kinds(second);
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    parts.is[kind] = ir_select_mask(c->ir, join, first->is[kind], second->is[kind]);
  if (kinds & FLOATS)
    parts.number = ir_select(c->ir, join, first->number, second->number);
  if (!join_options(c, join, first, second, &parts))
    return value_unusable(c, "a variable may hold too many different tables, strings or functions");
  return value_finish(c, parts);
}

const Value *value_if(Compiler *c, Ref condition, const Value *then, const Value *otherwise) {
  Join join = join_by_condition(c->ir, c->path.lanes, condition);
  return value_join(c, &join, then, otherwise);
}

Values values_of(Compiler *c, int count, const Value *const *items) {
  return (Values){count, workspace_copy(c->space, items, (size_t)count, sizeof(Value *))};
}

Values values_from(Values values, int first) {
  return first < values.count ? (Values){values.count - first, values.items + first} : (Values){0};
}

Values values_append(Compiler *c, Values head, Values tail) {
  Values all = {head.count + tail.count, NEW(c->space, const Value *, head.count + tail.count)};
  for (int i = 0; i < all.count; i++)
    all.items[i] = i < head.count ? head.items[i] : tail.items[i - head.count];
  return all;
}

Values values_join(Compiler *c, const Join *join, Values first, Values second) {
  const Value *absent = value_of_kind(c, ABSENT);
  int count = MAX(first.count, second.count);
  Values joined = {count, NEW(c->space, const Value *, count)};
  for (int i = 0; i < count; i++)
    joined.items[i] = value_join(c, join, i < first.count ? first.items[i] : absent,
                                 i < second.count ? second.items[i] : absent);
  return joined;
}

const Value *values_at(Compiler *c, Values values, int index) {
  assert(index >= 0);
  if (index >= values.count || !c->path.lanes)
    return value_of_kind(c, NIL);
  return value_settled(c, value_here(c, values.items[index]));
}
