/* Making nodes: constants, lists and loops. */
#include "shader/simd/ir.h"

enum { MOST_NODES = 200000 };

static int depth_of(const Loop *loop) {
  return loop ? loop->depth : 0;
}

static Varies own_variation(Op op) {
  switch (op) {
  case OP_PIXEL_X:
    return VARIES_BY_COLUMN;
  case OP_PIXEL_Y:
    return VARIES_BY_ROW;
  case OP_SAMPLE:
  case OP_NARROW:
  case OP_CARRIED:
    return VARIES_BY_PIXEL;
  default:
    return VARIES_NEVER;
  }
}

static Ref add_node(Ir *ir, const NodeKey *key) {
  if (ir->nodes.count >= MOST_NODES)
    give_up_too_large(ir->space);
  Ref node = NEW(ir->space, Node, 1);
  *node = (Node){*key, (uint32_t)ir->nodes.count, own_variation(key->op), range_of_node(key)};
  for (int i = 0; i < 3 && key->in[i]; i++) {
    node->varies |= key->in[i]->varies;
    if (depth_of(key->in[i]->loop) > depth_of(node->loop))
      node->loop = key->in[i]->loop;
  }
  /* What could not be folded is computed with the columns, which is seldom. */
  if (!node->varies && key->op != OP_CONSTANT)
    node->varies = VARIES_BY_COLUMN;
  APPEND(ir->space, &ir->nodes, node);
  return node;
}

Ref ir_node(Ir *ir, NodeKey key) {
  void **known = intern(ir->space, &ir->interned, &key, sizeof key);
  if (!*known)
    *known = add_node(ir, &key);
  return *known;
}

void ir_start(Ir *ir, Workspace *space) {
  *ir = (Ir){.space = space};
  ir->all = ir_node(ir, (NodeKey){OP_CONSTANT, TYPE_MASK, .constant.i = 1});
}

Ref ir_solid(Ir *ir, Ref mask) {
  return mask ? mask : ir_node(ir, (NodeKey){OP_CONSTANT, TYPE_MASK});
}

Ref ir_int(Ir *ir, int64_t value) {
  return ir_node(ir, (NodeKey){OP_CONSTANT, TYPE_INT, .constant.i = value});
}

Ref ir_float(Ir *ir, double value) {
  return ir_node(ir, (NodeKey){OP_CONSTANT, TYPE_FLOAT, .constant.f = value});
}

Ref ir_bounded(Ir *ir, NodeKey key, Range range) {
  Ref node = ir_node(ir, key);
  node->range = range;
  return node;
}

Ref ir_part(Ir *ir, Ref tuple, int part, Range range) {
  Type type = part == PART_PRESENT ? TYPE_MASK : TYPE_FLOAT;
  return ir_bounded(ir, (NodeKey){OP_PART, type, {tuple}, .constant.i = part}, range);
}

const ScalarList *ir_list(Ir *ir, const Scalar *items, size_t count) {
  void **known = intern(ir->space, &ir->lists, items, count * sizeof *items);
  if (*known)
    return *known;
  ScalarList *list = *known = NEW(ir->space, ScalarList, 1);
  *list = (ScalarList){count, workspace_copy(ir->space, items, count, sizeof *items)};
  return list;
}

Ref ir_lookup(Ir *ir, Type type, Ref index, const Scalar *items, size_t count) {
  size_t first = (size_t)CLAMP(index->range.low.i, 0, (int64_t)count - 1);
  size_t last = (size_t)CLAMP(index->range.high.i, 0, (int64_t)count - 1);
  NodeKey item = {OP_CONSTANT, type, .constant = items[first]};
  Range range = range_of_node(&item);
  bool is_uniform = true, is_identity = type == TYPE_INT;
  for (size_t i = first; i <= last; i++) {
    is_uniform &= items[i].i == item.constant.i;
    is_identity &= items[i].i == (int64_t)i;
    range =
        range_hull(type, range, range_of_node(&(NodeKey){OP_CONSTANT, type, .constant = items[i]}));
  }
  if (is_uniform)
    return ir_node(ir, item);
  if (is_identity)
    return index;
  return ir_bounded(ir, (NodeKey){OP_LOOKUP, type, {index}, .data = ir_list(ir, items, count)},
                    range);
}

Ref ir_lookup_mask(Ir *ir, Ref index, const Scalar *flags, size_t count) {
  if (count > 64)
    return ir_binary(ir, OP_IEQ, ir_lookup(ir, TYPE_INT, index, flags, count), ir_int(ir, 1));
  /* A set and its complement share one test, which lets each be known to exclude the other. */
  uint64_t bits = 0;
  for (size_t i = 0; i < count; i++)
    bits |= (uint64_t)(flags[i].i != flags[0].i) << i;
  Ref differs = bits ? ir_binary(ir, OP_TEST_BIT, ir_int(ir, (int64_t)bits), index) : NULL;
  return flags[0].i ? ir_not(ir, differs) : differs;
}

Loop *ir_loop_begin(Ir *ir, Ref entry) {
  Loop *loop = NEW(ir->space, Loop, 1);
  *loop = (Loop){entry->loop, depth_of(entry->loop) + 1, entry, .number = ++ir->loop_count};
  loop->active = ir_carried(ir, loop, TYPE_MASK, entry);
  loop->active->wider = entry;
  loop->active->depth = entry->depth + 1;
  return loop;
}

Ref ir_carried(Ir *ir, Loop *loop, Type type, Ref first) {
  Ref variable = add_node(ir, &(NodeKey){OP_CARRIED, type, {ir_solid(ir, first)}});
  variable->loop = loop;
  return variable;
}

/* The machine swaps registers with the next value, which must therefore have one to itself. */
void ir_carry(Ir *ir, Ref variable, Ref next) {
  next = ir_solid(ir, next);
  bool is_spare = next->loop == variable->loop && next->key.op != OP_CARRIED && !next->is_carried;
  if (!is_spare) {
    bool is_mask = variable->key.type == TYPE_MASK;
    next = add_node(
        ir,
        &(NodeKey){is_mask ? OP_OR : OP_COPY, variable->key.type, {next, is_mask ? next : NULL}});
    next->loop = variable->loop;
    next->varies = VARIES_BY_PIXEL;
  }
  next->is_carried = true;
  variable->key.in[1] = next;
}

void ir_loop_end(Ir *ir, Loop *loop, Ref repeating) {
  /* A path of its own, even if it is the same as the active one or has no lanes. */
  Ref next =
      add_node(ir, &(NodeKey){OP_NARROW, TYPE_MASK, {loop->active, ir_solid(ir, repeating)}});
  next->wider = loop->active;
  next->depth = loop->active->depth + 1;
  loop->active->key.in[1] = next;
  loop->repeating = repeating ? repeating : loop->active;
  loop->end_id = (uint32_t)ir->nodes.count;
}

static Ref leave_loop(Ir *ir, Loop *loop, NodeKey key) {
  key.data = loop;
  Ref node = ir_node(ir, key);
  node->loop = loop->outer;
  return node;
}

Ref ir_exit(Ir *ir, Loop *loop, Ref leaving, Ref value) {
  if (!value || value->loop != loop)
    return value;
  Ref node = leave_loop(ir, loop, (NodeKey){OP_EXIT, value->key.type, {value, leaving}});
  node->range = value->range;
  return node;
}

Ref ir_exit_path(Ir *ir, Loop *loop, Ref leaving) {
  if (!leaving)
    return NULL;
  Ref path = leave_loop(ir, loop, (NodeKey){OP_EXIT_MASK, TYPE_MASK, {leaving}});
  path->wider = loop->entry;
  path->depth = loop->entry->depth + 1;
  return path;
}
