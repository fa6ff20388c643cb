/* Patterns only widen, and within bounds, so the guesses at a loop's variables come to an end. */
#include "shader/compiler/patterns.h"

#include "shader/compiler/heap.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/value_cases.h"

enum {
  DEEPEST_COPY = 4,    /* a linked list that a loop builds would deepen for ever */
  MOST_OBJECTS = 4096, /* they are searched one by one */
  OBJECTS_PER_STEP = 64,
};

static const char too_rich[] =
    "a function or a deep table is passed from one round of a loop to the next";

static bool is_new(const Object *object, Holding holding) {
  return object->is_made && object->id >= holding.first_new;
}

/* The count of objects, for one that is not among them. */
static size_t position_of(const Pattern *pattern, const Object *object) {
  size_t at = 0;
  while (at < pattern->objects.count && pattern->objects.items[at] != object)
    at++;
  return at;
}

static bool add_field(Compiler *c, Pattern *pattern, Constant key) {
  ARRAY_EACH (field, &pattern->fields)
    if (field->key.kind == key.kind && field->key.scalar.i == key.scalar.i)
      return false;

  Pattern *fresh = NEW(c->space, Pattern, 1);
  APPEND(c->space, &pattern->fields, (PatternField){key, fresh});
  return true;
}

/* The field of whichever new table each lane holds; NULL if no lane holds one. */
static Holding field_of(Compiler *c, Holding holding, Constant key) {
  const Value *value = holding.value;
  const Value *found = NULL;
  for (size_t i = 0; value && value->options && i < value->options->distinct_count; i++) {
    Object *table = value->options->distinct[i];
    if (!is_new(table, holding))
      continue;
    const Value *field = heap_peek(c, holding.heap, slot_of(c, table, key));
    found = found ? value_if(c, value_is_object(c, value, table), field, found) : field;
  }
  holding.value = found;
  return holding;
}

/* This and the next two return whether the pattern has changed. */
static bool spoil(Pattern *pattern, const char *problem) {
  pattern->problem = problem;
  return true;
}

static bool admit_old_object(Compiler *c, Pattern *pattern, Object *object) {
  if (position_of(pattern, object) < pattern->objects.count)
    return false;
  if (pattern->objects.count == MOST_OBJECTS)
    return spoil(pattern, too_rich);
  APPEND(c->space, &pattern->objects, object);
  return true;
}

static bool admit_new_object(Compiler *c, Pattern *pattern, const Object *object, Holding holding,
                             int depth) {
  if (object->type != LUA_TTABLE || depth == DEEPEST_COPY)
    return spoil(pattern, too_rich);

  bool has_changed = !pattern->has_copy;
  pattern->has_copy = true;
  ARRAY_EACH (slot, &object->slots) {
    Constant key = (*slot)->key;
    if (!(*slot)->is_written)
      continue;
    if (key.kind == OBJECT && is_new(key.object, holding))
      return spoil(pattern, too_rich);
    has_changed |= add_field(c, pattern, key);
  }
  return has_changed;
}

static bool widen(Compiler *c, Pattern *pattern, Holding holding, int depth) {
  const Value *value = holding.value;
  if (pattern->problem || !value)
    return false;
  if (value->problem)
    return spoil(pattern, value->problem);

  bool has_changed = value_kinds(value) & ~pattern->kinds;
  pattern->kinds |= value_kinds(value);
  for (size_t i = 0; value->options && i < value->options->distinct_count; i++) {
    Object *object = value->options->distinct[i];
    spend(c, pattern->objects.count / OBJECTS_PER_STEP);
    if (is_new(object, holding))
      has_changed |= admit_new_object(c, pattern, object, holding, depth);
    else
      has_changed |= admit_old_object(c, pattern, object);
    if (pattern->problem)
      return true;
  }

  ARRAY_EACH (field, &pattern->fields)
    has_changed |= widen(c, field->pattern, field_of(c, holding, field->key), depth + 1);
  return has_changed;
}

bool pattern_widen(Compiler *c, Pattern *pattern, Holding holding) {
  return widen(c, pattern, holding, 0);
}

/* The value's parts in the pattern's terms. Those that mean nothing are zeros. */
static Value parts_of(Compiler *c, const Pattern *pattern, const Value *value) {
  Ir *ir = c->ir;
  Value parts = value ? *value : (Value){0};
  if (!parts.integer)
    parts.integer = ir_int(ir, 0);
  if (!parts.number)
    parts.number = ir_float(ir, 0);

  const Options *options = parts.options;
  if (!options) {
    parts.choice = ir_int(ir, 0);
    return parts;
  }

  /* The copy comes after the listed objects, which is where the search for a new table ends. */
  Scalar *positions = NEW(c->space, Scalar, options->count);
  for (size_t i = 0; i < options->count; i++)
    if (options->items[i])
      positions[i].i = (int64_t)position_of(pattern, options->items[i]);
  parts.choice = ir_lookup(ir, TYPE_INT, parts.choice, positions, options->count);
  return parts;
}

static Object *begin_copy(Compiler *c, Pattern *pattern, Loop *loop) {
  Object *copy = object_make(c, LUA_TTABLE);
  ARRAY_EACH (field, &pattern->fields)
    slot_write(c, slot_of(c, copy, field->key),
               pattern_begin(c, field->pattern, loop, NULL, range_of_any(TYPE_INT)));
  copy->is_copy = true;
  return copy;
}

static void begin_objects(Compiler *c, Pattern *pattern, Loop *loop, Ref first_choice) {
  size_t count = pattern->objects.count + pattern->has_copy;
  Object **items = NEW(c->space, Object *, count);
  for (size_t i = 0; i < pattern->objects.count; i++)
    items[i] = pattern->objects.items[i];
  if (pattern->has_copy)
    items[count - 1] = begin_copy(c, pattern, loop);

  Value *variables = &pattern->variables;
  variables->options = options_new(c, items, count);
  if (count > 1) {
    variables->choice = ir_carried(c->ir, loop, TYPE_INT, first_choice);
    variables->choice->range = int_range(0, (int64_t)count - 1);
  } else {
    variables->choice = ir_int(c->ir, 0);
  }
}

const Value *pattern_begin(Compiler *c, Pattern *pattern, Loop *loop, const Value *first,
                           Range integers) {
  Ir *ir = c->ir;
  if (pattern->problem)
    return value_unusable(c, pattern->problem);

  Value initial = parts_of(c, pattern, first);
  Value *variables = &pattern->variables;
  *variables = (Value){0};
  bool is_mixed = __builtin_popcount(pattern->kinds) > 1;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    if (pattern->kinds >> kind & 1)
      variables->is[kind] = is_mixed ? ir_carried(ir, loop, TYPE_MASK, initial.is[kind]) : ir->all;

  if (variables->is[INTEGER]) {
    variables->integer = ir_carried(ir, loop, TYPE_INT, initial.integer);
    variables->integer->range = integers;
  }
  if (variables->is[FLOAT])
    variables->number = ir_carried(ir, loop, TYPE_FLOAT, initial.number);
  if (variables->is[OBJECT])
    begin_objects(c, pattern, loop, initial.choice);
  return value_finish(c, *variables);
}

static void carry(Ir *ir, Ref variable, Ref next) {
  if (variable && variable->key.op == OP_CARRIED)
    ir_carry(ir, variable, next);
}

void pattern_carry(Compiler *c, const Pattern *pattern, Holding next) {
  if (pattern->problem)
    return;

  Value parts = parts_of(c, pattern, next.value);
  const Value *variables = &pattern->variables;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    carry(c->ir, variables->is[kind], parts.is[kind]);
  carry(c->ir, variables->integer, parts.integer);
  carry(c->ir, variables->number, parts.number);
  carry(c->ir, variables->choice, parts.choice);

  ARRAY_EACH (field, &pattern->fields)
    pattern_carry(c, field->pattern, field_of(c, next, field->key));
}
