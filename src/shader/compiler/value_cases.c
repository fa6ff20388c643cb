/* Work on each constant is done while compiling, and what is left for the pixel is one look-up. */
#include "shader/compiler/value_cases.h"

#include "shader/compiler/compiler.h"

#include <assert.h>

enum { CASES_PER_STEP = 16 };

const Options *options_new(Compiler *c, Object *const *items, size_t count) {
  Options *options = NEW(c->space, Options, 1);
  *options = (Options){count, 0, workspace_copy(c->space, items, count, sizeof(Object *)),
                       NEW(c->space, Object *, count)};

  /* A fresh stamp finds the distinct ones in one pass. */
  c->stamp++;
  for (size_t i = 0; i < count; i++) {
    if (!items[i] || items[i]->stamp == c->stamp)
      continue;
    items[i]->stamp = c->stamp;
    options->distinct[options->distinct_count++] = items[i];
  }
  return options;
}

/* The lanes whose object is `object`, or if that is NULL, has the type. */
static Ref match_options(Compiler *c, const Value *value, const Object *object, int type) {
  const Options *options = value->options;
  if (!options)
    return NULL;

  Scalar *flags = NEW(c->space, Scalar, options->count);
  const Object *known = options->distinct[0];
  for (size_t i = 0; i < options->count; i++) {
    if (options->items[i])
      known = options->items[i];
    flags[i].i = object ? known == object : known->type == type;
  }
  return ir_and(c->ir, value->is[OBJECT],
                ir_lookup_mask(c->ir, value->choice, flags, options->count));
}

Ref value_is_object(Compiler *c, const Value *value, const Object *object) {
  return match_options(c, value, object, LUA_TNONE);
}

Ref value_has_type(Compiler *c, const Value *value, int type) {
  return match_options(c, value, NULL, type);
}

bool value_may_have_type(const Value *value, int type) {
  for (size_t i = 0; value->options && i < value->options->distinct_count; i++)
    if (value->options->distinct[i]->type == type)
      return true;
  return false;
}

const Value *value_only_type(Compiler *c, const Value *value, int type, bool has_it) {
  Value parts = has_it ? *value_only(c, value, OBJECTS) : *value;
  const Options *options = parts.options;
  if (options && options->count > 1) {
    Object **items = NEW(c->space, Object *, options->count);
    for (size_t i = 0; i < options->count; i++)
      if (options->items[i] && (options->items[i]->type == type) == has_it)
        items[i] = options->items[i];
    parts.options = options_new(c, items, options->count);
  } else if (options && (options->items[0]->type == type) != has_it) {
    parts.is[OBJECT] = NULL;
  }
  return value_finish(c, parts);
}

bool value_as_constant(const Value *value, Constant *constant) {
  unsigned kinds = value_kinds(value);
  *constant = (Constant){(Kind)__builtin_ctz(kinds)};
  if (__builtin_popcount(kinds) != 1 || value->problem)
    return false;

  if (constant->kind == OBJECT) {
    constant->object = value->options->distinct[0];
    return value->options->count == 1;
  }
  if (!value->number)
    return true;
  Ref payload = value->integer ? value->integer : value->number;
  constant->scalar = payload->key.constant;
  return is_constant(payload);
}

static bool cases_of_kind(Compiler *c, const Value *value, Kind kind, size_t limit, Cases *cases) {
  Ir *ir = c->ir;
  *cases = (Cases){ir_int(ir, 0), 1};
  if (kind == FLOAT && !is_constant(value->number))
    return false;
  if (kind == OBJECT)
    *cases = (Cases){value->choice, value->options->count};
  if (kind == INTEGER) {
    Range range = value->integer->range;
    uint64_t spread = (uint64_t)range.high.i - (uint64_t)range.low.i;
    if (spread >= limit)
      return false;
    *cases = (Cases){ir_binary(ir, OP_ISUB, value->integer, ir_int(ir, range.low.i)), spread + 1};
  }

  Constant *items = NEW(c->space, Constant, cases->count);
  for (size_t i = 0; i < cases->count; i++) {
    items[i].kind = kind;
    if (kind == INTEGER)
      items[i].scalar.i = value->integer->range.low.i + (int64_t)i;
    if (kind == FLOAT)
      items[i].scalar = value->number->key.constant;
    if (kind == OBJECT)
      items[i].object = options_at(value->options, i);
  }
  cases->items = items;
  return true;
}

/* `more` are the cases of the lanes in `where`. */
static Cases cases_append(Compiler *c, Cases cases, Cases more, Ref where) {
  size_t count = cases.count + more.count;
  Constant *items = NEW(c->space, Constant, count);
  for (size_t i = 0; i < count; i++)
    items[i] = i < cases.count ? cases.items[i] : more.items[i - cases.count];

  Join join = {where, {c->path.lanes, c->path.lanes}};
  Ref later = ir_binary(c->ir, OP_IADD, more.index, ir_int(c->ir, (int64_t)cases.count));
  return (Cases){ir_select(c->ir, &join, later, cases.index), count, items};
}

bool value_cases(Compiler *c, const Value *value, size_t limit, Cases *cases) {
  *cases = (Cases){0};
  for (Kind kind = 0; kind < KIND_COUNT; kind++) {
    if (!value->is[kind])
      continue;
    Cases more;
    if (!cases_of_kind(c, value, kind, limit, &more))
      return false;
    *cases = cases->count ? cases_append(c, *cases, more, value->is[kind]) : more;
  }
  return true;
}

Ref case_is(Compiler *c, Cases cases, size_t index) {
  assert(index < cases.count);
  if (cases.count == 1)
    return c->ir->all;
  return ir_binary(c->ir, OP_IEQ, cases.index, ir_int(c->ir, (int64_t)index));
}

/* Cases of other kinds repeat a neighbour, which keeps the range tight. */
static Ref look_up_numbers(Compiler *c, Cases cases, Type type, Scalar *scratch) {
  size_t filled = 0;
  for (size_t i = 0; i < cases.count; i++) {
    Constant item = cases.items[i];
    if (item.kind != INTEGER && (item.kind != FLOAT || type == TYPE_INT))
      continue;
    if (item.kind == INTEGER && type == TYPE_FLOAT)
      item.scalar.f = (double)item.scalar.i;
    while (filled <= i)
      scratch[filled++] = item.scalar;
  }
  if (!filled)
    return NULL;

  for (; filled < cases.count; filled++)
    scratch[filled] = scratch[filled - 1];
  return ir_lookup(c->ir, type, cases.index, scratch, cases.count);
}

/* The kinds of the cases that the index can reach. */
static unsigned reachable_kinds(Cases cases) {
  Range reach = cases.index->range;
  unsigned kinds = 0;
  for (size_t i = 0; i < cases.count; i++)
    if ((int64_t)i >= reach.low.i && (int64_t)i <= reach.high.i)
      kinds |= 1U << cases.items[i].kind;
  return kinds;
}

static Ref look_up_kind(Compiler *c, Cases cases, Kind kind, Scalar *scratch) {
  for (size_t i = 0; i < cases.count; i++)
    scratch[i].i = cases.items[i].kind == kind;
  return ir_lookup_mask(c->ir, cases.index, scratch, cases.count);
}

static const Options *options_of_cases(Compiler *c, Cases cases) {
  Object **items = NEW(c->space, Object *, cases.count);
  for (size_t i = 0; i < cases.count; i++)
    if (cases.items[i].kind == OBJECT)
      items[i] = cases.items[i].object;
  return options_new(c, items, cases.count);
}

const Value *value_of_cases(Compiler *c, Cases cases) {
  assert(cases.count > 0);
  if (cases.count == 1)
    return value_of_constant(c, cases.items[0]);

  spend(c, cases.count / CASES_PER_STEP);
  Scalar *scratch = NEW(c->space, Scalar, cases.count);
  unsigned kinds = reachable_kinds(cases);
  Value parts = {.choice = cases.index};
  for (Kind kind = 0; kind < KIND_COUNT; kind++) {
    if (kinds == 1U << kind)
      parts.is[kind] = c->ir->all;
    else if (kinds >> kind & 1)
      parts.is[kind] = look_up_kind(c, cases, kind, scratch);
  }

  parts.integer = look_up_numbers(c, cases, TYPE_INT, scratch);
  parts.number = look_up_numbers(c, cases, TYPE_FLOAT, scratch);
  if (parts.is[OBJECT])
    parts.options = options_of_cases(c, cases);
  return value_finish(c, parts);
}
