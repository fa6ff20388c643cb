/* A heap is a persistent trie: a write copies one branch of it, and shares the rest. */
#include "shader/compiler/heap.h"

#include "shader/compiler/objects.h"

#include <assert.h>
#include <stdio.h>

enum {
  BRANCH_BITS = 3,
  BRANCHES = 1 << BRANCH_BITS,
  LEVELS = 6,
  MOST_SLOTS = 1 << LEVELS * BRANCH_BITS
};

/* A trie on the slots' ids. Its last level holds values. */
typedef struct HeapNode {
  const void *below[BRANCHES];
} HeapNode;

static unsigned branch_at(uint32_t id, int level) {
  return id >> level * BRANCH_BITS & (BRANCHES - 1);
}

static const Value *heap_find(Heap heap, const Slot *slot) {
  const void *at = heap;
  for (int level = LEVELS - 1; at && level >= 0; level--)
    at = ((Heap)at)->below[branch_at(slot->id, level)];
  return at;
}

static const void *with_value(Compiler *c, Heap node, int level, uint32_t id, const Value *value) {
  if (level < 0)
    return value;
  HeapNode *copy = NEW(c->space, HeapNode, 1);
  if (node)
    *copy = *node;
  const void **below = &copy->below[branch_at(id, level)];
  *below = with_value(c, *below, level - 1, id, value);
  return copy;
}

Heap heap_with(Compiler *c, Heap heap, const Slot *slot, const Value *value) {
  assert(value && slot->id < MOST_SLOTS);
  return with_value(c, heap, LEVELS - 1, slot->id, value);
}

typedef struct {
  Compiler *c;
  void (*visit)(void *context, Slot *slot);
  void *context;
} Walk;

static void walk(const Walk *task, Heap first, Heap second, int level, uint32_t id) {
  if (first == second)
    return;
  if (level < 0) {
    spend(task->c, 1);
    task->visit(task->context, task->c->slots.items[id]);
    return;
  }

  for (unsigned i = 0; i < BRANCHES; i++)
    walk(task, first ? first->below[i] : NULL, second ? second->below[i] : NULL, level - 1,
         id << BRANCH_BITS | i);
}

void heap_differences(Compiler *c, Heap first, Heap second,
                      void (*visit)(void *context, Slot *slot), void *context) {
  walk(&(Walk){c, visit, context}, first, second, LEVELS - 1, 0);
}

Slot *slot_of(Compiler *c, Object *owner, Constant key) {
  int64_t name[3] = {owner->id, key.kind, key.kind == OBJECT ? key.object->id : key.scalar.i};
  void **known = intern(c->space, &c->slots_by_key, name, sizeof name);
  if (*known)
    return *known;
  if (c->slots.count >= MOST_SLOTS)
    give_up_too_large(c->space);

  Slot *slot = NEW(c->space, Slot, 1);
  *known = slot;
  *slot = (Slot){(uint32_t)c->slots.count, owner, key,
                 .was_read = owner->was_scanned && key.kind != ABSENT};
  APPEND(c->space, &c->slots, slot);
  APPEND(c->space, &owner->slots, slot);
  return slot;
}

Slot *own_slot(Compiler *c, Object *owner) {
  return slot_of(c, owner, (Constant){ABSENT});
}

/* The variable or the key by which the author may know the slot, or NULL. */
static const Object *slot_label(const Slot *slot) {
  if (slot->owner->type == TYPE_CELL)
    return slot->owner;
  return slot->key.kind == OBJECT ? slot->key.object : NULL;
}

static const char *describe_state(Compiler *c, const Slot *slot) {
  enum { ROOM = 160 }; /* for the sentence, with the name cut short */
  const Object *named = slot_label(slot);
  char *text = NEW(c->space, char, ROOM);
  if (named && named->type != LUA_TFUNCTION && named->chars)
    snprintf(text, ROOM, "\"%.60s\" keeps state from one pixel to the next", named->chars);
  else
    snprintf(text, ROOM, "a table keeps state from one pixel to the next");
  return text;
}

const Value *heap_peek(Compiler *c, Heap heap, const Slot *slot) {
  const Value *value = heap_find(heap, slot);
  if (value)
    return value;
  return slot->owner->is_made ? value_of_kind(c, NIL) : value_unusable(c, describe_state(c, slot));
}

static void refuse_weak(Compiler *c, const Object *table) {
  if (table->is_weak)
    refuse_effect(c, "the collector may change a weak table at any time");
}

static Constant initial_value(Compiler *c, const Slot *slot) {
  assert(!slot->owner->is_made);
  if (slot->owner->type == TYPE_CELL)
    return slot->owner->initial;

  constant_push(c, constant_object(slot->owner));
  if (slot->key.kind != ABSENT) {
    refuse_weak(c, slot->owner);
    constant_push(c, slot->key);
    lua_rawget(c->lua, -2);
  } else if (!lua_getmetatable(c->lua, -1)) {
    lua_pushnil(c->lua);
  }
  lua_remove(c->lua, -2);
  return constant_pop(c);
}

const Value *slot_read(Compiler *c, Slot *slot) {
  if (!c->path.lanes)
    return value_of_kind(c, NIL);
  if (slot->owner->is_made || heap_find(c->path.heap, slot))
    return value_here(c, heap_peek(c, c->path.heap, slot));

  if (slot->is_written)
    refuse_effect(c, "%s", describe_state(c, slot));
  slot->was_read = true;
  if (!slot->initial)
    slot->initial = value_of_constant(c, initial_value(c, slot));
  return slot->initial;
}

static void refuse_changing_length(Compiler *c, const Object *table) {
  if (table->was_measured && table->is_reshaped)
    refuse_effect(c, "the length of a table keeps state from one pixel to the next");
}

void slot_write(Compiler *c, Slot *slot, const Value *value) {
  if (!c->path.lanes)
    return;

  Object *owner = slot->owner;
  if (owner->is_copy)
    refuse(c, "a table from an earlier round of a loop is changed");
  if (!owner->is_made && (slot->was_read || owner->was_read_whole))
    refuse_effect(c, "%s", describe_state(c, slot));
  if (!owner->is_made && slot->key.kind != ABSENT) {
    owner->is_reshaped |= value_may_be(value, NOTHING) || initial_value(c, slot).kind == NIL;
    refuse_changing_length(c, owner);
  }

  slot->is_written = true;
  owner->is_written = true;
  c->path.heap = heap_with(c, c->path.heap, slot, value);
}

void note_whole_read(Compiler *c, Object *table) {
  refuse_weak(c, table);
  if (table->is_written)
    refuse_effect(c, "a table keeps state from one pixel to the next");
  table->was_read_whole = true;
}

void note_length_read(Compiler *c, Object *table) {
  refuse_weak(c, table);
  table->was_measured = true;
  refuse_changing_length(c, table);
}

typedef struct {
  Compiler *c;
  const Join *join;
  Heap first, second, joined;
} HeapJoin;

static void join_slot(void *context, Slot *slot) {
  HeapJoin *task = context;
  Compiler *c = task->c;
  /* An object that one side made cannot be reached from the other. */
  const Slot *birth = slot->owner->is_made ? own_slot(c, slot->owner) : NULL;
  if (birth && !heap_find(task->second, birth))
    return;

  const Value *value = heap_peek(c, task->second, slot);
  if (!birth || heap_find(task->first, birth))
    value = value_join(c, task->join, heap_peek(c, task->first, slot), value);
  task->joined = heap_with(c, task->joined, slot, value);
}

Heap heap_join(Compiler *c, const Join *join, Heap first, Heap second) {
  HeapJoin task = {c, join, first, second, first};
  heap_differences(c, first, second, join_slot, &task);
  return task.joined;
}
