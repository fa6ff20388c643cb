#include "vector/shapes.h"

enum { DEEPEST_COPY = 4, MOST_OBJECTS = 4096 };

static bool is_new(const Object *object, Holding holding) {
  return object->is_made && object->id >= holding.first_new;
}

static size_t position_of(const Shape *shape, const Object *object) {
  size_t at = 0;
  while (at < shape->objects.count && shape->objects.items[at] != object) at++;
  return at;
}

static bool add_field(Compiler *c, Shape *shape, Constant key) {
  ARRAY_EACH (field, &shape->fields)
    if (field->key.kind == key.kind && field->key.scalar.i == key.scalar.i) return false;
  Shape *fresh = NEW(c->space, Shape, 1);
  APPEND(c->space, &shape->fields, (ShapeField){key, fresh});
  return true;
}

/* The field of whichever new table each lane holds; NULL if no lane holds one. */
static Holding field_of(Compiler *c, Holding holding, Constant key) {
  const Value *value = holding.value, *found = NULL;
  for (size_t i = 0; value && value->options && i < value->options->distinct_count; i++) {
    Object *table = value->options->distinct[i];
    if (!is_new(table, holding)) continue;
    const Value *field = heap_peek(c, holding.heap, slot_of(c, table, key));
    found = found ? value_if(c, value_is_object(c, value, table), field, found) : field;
  }
  holding.value = found;
  return holding;
}

static bool spoil(Shape *shape, const char *problem) {
  shape->problem = problem;
  return true;
}

static bool widen(Compiler *c, Shape *shape, Holding holding, int depth) {
  static const char too_rich[] =
      "a function or a deep table is passed from one round of a loop to the next";
  const Value *value = holding.value;
  if (shape->problem || !value) return false;
  if (value->problem) return spoil(shape, value->problem);
  bool has_changed = value_kinds(value) & ~shape->kinds;
  shape->kinds |= value_kinds(value);
  for (size_t i = 0; value->options && i < value->options->distinct_count; i++) {
    Object *object = value->options->distinct[i];
    spend(c, shape->objects.count / 64);
    if (!is_new(object, holding)) {
      if (position_of(shape, object) < shape->objects.count) continue;
      if (shape->objects.count == MOST_OBJECTS) return spoil(shape, too_rich);
      APPEND(c->space, &shape->objects, object);
      has_changed = true;
      continue;
    }
    if (object->type != LUA_TTABLE || depth == DEEPEST_COPY) return spoil(shape, too_rich);
    has_changed |= !shape->has_copy;
    shape->has_copy = true;
    ARRAY_EACH (slot, &object->slots) {
      Constant key = (*slot)->key;
      if (!(*slot)->is_written) continue;
      if (key.kind == OBJECT && is_new(key.object, holding)) return spoil(shape, too_rich);
      has_changed |= add_field(c, shape, key);
    }
  }
  ARRAY_EACH (field, &shape->fields)
    has_changed |= widen(c, field->shape, field_of(c, holding, field->key), depth + 1);
  return has_changed;
}

bool shape_widen(Compiler *c, Shape *shape, Holding holding) { return widen(c, shape, holding, 0); }

/* The value's parts in the shape's terms. Those that mean nothing are zeros. */
static Value parts_of(Compiler *c, const Shape *shape, const Value *value) {
  Ir *ir = c->ir;
  Value parts = value ? *value : (Value){0};
  if (!parts.integer) parts.integer = ir_int(ir, 0);
  if (!parts.number) parts.number = ir_float(ir, 0);
  const Options *options = parts.options;
  if (!options) {
    parts.choice = ir_int(ir, 0);
    return parts;
  }
  /* The copy comes after the listed objects, which is where the search for a new table ends. */
  Scalar *positions = NEW(c->space, Scalar, options->count);
  for (size_t i = 0; i < options->count; i++)
    if (options->items[i]) positions[i].i = (int64_t)position_of(shape, options->items[i]);
  parts.choice = ir_lookup(ir, TYPE_INT, parts.choice, positions, options->count);
  return parts;
}

static Object *begin_copy(Compiler *c, Shape *shape, Loop *loop) {
  Object *copy = object_make(c, LUA_TTABLE);
  ARRAY_EACH (field, &shape->fields)
    slot_write(c, slot_of(c, copy, field->key),
               shape_begin(c, field->shape, loop, NULL, range_of_any(TYPE_INT)));
  copy->is_copy = true;
  return copy;
}

const Value *shape_begin(Compiler *c, Shape *shape, Loop *loop, const Value *first,
                         Range integers) {
  Ir *ir = c->ir;
  if (shape->problem) return value_unusable(c, shape->problem);
  Value initial = parts_of(c, shape, first), *variables = &shape->variables;
  *variables = (Value){0};
  bool is_mixed = __builtin_popcount(shape->kinds) > 1;
  for (Kind kind = 0; kind < KIND_COUNT; kind++)
    if (shape->kinds >> kind & 1)
      variables->is[kind] = is_mixed ? ir_carried(ir, loop, TYPE_MASK, initial.is[kind]) : ir->all;
  if (variables->is[INTEGER]) {
    variables->integer = ir_carried(ir, loop, TYPE_INT, initial.integer);
    variables->integer->range = integers;
  }
  if (variables->is[FLOAT]) variables->number = ir_carried(ir, loop, TYPE_FLOAT, initial.number);
  if (variables->is[OBJECT]) {
    size_t count = shape->objects.count + shape->has_copy;
    Object **items = NEW(c->space, Object *, count);
    for (size_t i = 0; i < count; i++)
      items[i] = i < shape->objects.count ? shape->objects.items[i] : begin_copy(c, shape, loop);
    variables->options = options_new(c, items, count);
    variables->choice = count > 1 ? ir_carried(ir, loop, TYPE_INT, initial.choice) : ir_int(ir, 0);
    if (count > 1) variables->choice->range = int_range(0, (int64_t)count - 1);
  }
  return value_finish(c, *variables);
}

static void carry(Ir *ir, Ref variable, Ref next) {
  if (variable && variable->key.op == OP_CARRIED) ir_carry(ir, variable, next);
}

void shape_carry(Compiler *c, const Shape *shape, Holding next) {
  if (shape->problem) return;
  Value parts = parts_of(c, shape, next.value);
  const Value *variables = &shape->variables;
  for (Kind kind = 0; kind < KIND_COUNT; kind++) carry(c->ir, variables->is[kind], parts.is[kind]);
  carry(c->ir, variables->integer, parts.integer);
  carry(c->ir, variables->number, parts.number);
  carry(c->ir, variables->choice, parts.choice);
  ARRAY_EACH (field, &shape->fields) shape_carry(c, field->shape, field_of(c, next, field->key));
}
