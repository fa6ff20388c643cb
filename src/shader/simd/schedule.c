/* Four passes over the graph: what is live, which lanes need it, what fuses, and where it goes. */
#include "shader/simd/schedule.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  Ir *ir;
  Schedule schedule;
  ARRAY(Ref) unvisited;
} Scheduler;

static Plan *plan_of(const Scheduler *scheduler, Ref node) {
  return &scheduler->schedule.plans[node->id];
}

static void use(Scheduler *scheduler, Ref node) {
  if (!node)
    return;

  Plan *plan = plan_of(scheduler, node);
  if (!plan->uses)
    APPEND(scheduler->ir->space, &scheduler->unvisited, node);
  plan->uses++;
}

static void visit(Scheduler *scheduler, Ref node) {
  const NodeKey *key = &node->key;
  Plan *plan = plan_of(scheduler, node);
  plan->op = key->op;
  memcpy(plan->in, key->in, sizeof plan->in);

  for (int i = 0; i < MOST_INPUTS; i++)
    use(scheduler, key->in[i]);
  if (node->varies == VARIES_BY_PIXEL) {
    use(scheduler, key->paths[0]);
    use(scheduler, key->paths[1]);
  }

  if (key->op == OP_CARRIED)
    use(scheduler, node->loop->active);
  if (key->op == OP_MEMBER)
    plan_of(scheduler, key->in[0])->members[key->constant.i] = node;
}

static void find_live_nodes(Scheduler *scheduler, const Roots *roots) {
  for (size_t i = 0; i < COUNT_OF(roots->colour); i++) {
    assert(roots->colour[i]->key.type == TYPE_FLOAT);
    use(scheduler, roots->colour[i]);
  }
  assert(is_mask(roots->redo));
  use(scheduler, roots->redo);

  while (scheduler->unvisited.count) {
    Ref node = scheduler->unvisited.items[--scheduler->unvisited.count];
    visit(scheduler, node);
  }
}

/* Widens the lanes that need a node, so that they hold those of the path. */
static void need(Scheduler *scheduler, Ref node, Ref path) {
  if (node->varies == VARIES_BY_PIXEL)
    path = path_outside(path, node->loop);
  else
    path = scheduler->ir->all;

  Plan *plan = plan_of(scheduler, node);
  plan->needed = plan->needed ? path_common(plan->needed, path) : path;
}

/* The lanes in which a node reads an input, when it is itself needed in `needed`. */
static Ref lanes_for_input(Ref node, int index, Ref needed) {
  const NodeKey *key = &node->key;
  if (key->op == OP_CARRIED)
    return index == 0 ? node->loop->entry : node->loop->repeating;
  if (key->op == OP_EXIT)
    return key->in[1];
  if (key->op == OP_NARROW && index == 1)
    return key->in[0];

  /* An arm of a selection is read on its own path, unless `needed` lies within that. */
  Ref arm = index < (int)COUNT_OF(key->paths) ? key->paths[index] : NULL;
  if (arm && node->varies == VARIES_BY_PIXEL && path_common(arm, needed) != arm)
    return arm;
  return needed;
}

static void pass_need_to_inputs(Scheduler *scheduler, Ref node, Ref needed) {
  for (int i = 0; i < MOST_INPUTS && node->key.in[i]; i++)
    need(scheduler, node->key.in[i], lanes_for_input(node, i, needed));
}

static void find_needs(Scheduler *scheduler, const Roots *roots) {
  Ir *ir = scheduler->ir;
  for (size_t i = 0; i < COUNT_OF(roots->colour); i++)
    need(scheduler, roots->colour[i], ir->all);
  need(scheduler, roots->redo, ir->all);

  /* Only a loop's variable can be older than an input, so the variables go first. */
  ARRAY_EACH (node, &ir->nodes)
    if ((*node)->key.op == OP_CARRIED && plan_of(scheduler, *node)->uses)
      pass_need_to_inputs(scheduler, *node, ir->all);

  /* Users come before their inputs here, so each node has heard from all of them. */
  for (size_t id = ir->nodes.count; id--;) {
    Ref node = ir->nodes.items[id];
    Plan *plan = plan_of(scheduler, node);
    if (!plan->uses || plan->op == OP_CARRIED)
      continue;
    if (is_path(node) || plan->op == OP_EXIT_MASK)
      plan->needed = ir->all;
    pass_need_to_inputs(scheduler, node, plan->needed);
  }
}

/* Which input of the outer operation the inner one is. */
enum { SIDE_LEFT, SIDE_RIGHT };

typedef struct {
  Op inner, outer, fused;
  int side;
} Fusion;

#define FUSION(inner, outer, side)                                                                 \
  {OP_##inner, OP_##outer, OP_##inner##_##outer##_##side, SIDE_##side},

static const Fusion fusions[] = {FUSED_OPS(FUSION)};

static bool takes_either_order(Op op) {
  return op == OP_ADD || op == OP_MUL || op == OP_IADD || op == OP_BIT_AND || op == OP_BIT_XOR;
}

/* NULL if the two do not fuse. */
static const Fusion *find_fusion(Op inner, Op outer, int side) {
  for (size_t i = 0; i < COUNT_OF(fusions); i++) {
    const Fusion *fusion = &fusions[i];
    if (fusion->inner != inner || fusion->outer != outer)
      continue;
    if (fusion->side == side || takes_either_order(outer))
      return fusion;
  }
  return NULL;
}

/* Takes into a node of two inputs one that nothing else uses, and that is in the same block. */
static void fuse(Scheduler *scheduler, Ref node) {
  Plan *plan = plan_of(scheduler, node);
  if (!plan->in[1] || plan->in[2])
    return;

  for (int side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
    Ref input = plan->in[side];
    Plan *inner = plan_of(scheduler, input);
    if (inner->uses != 1 || input->varies != node->varies || input->loop != node->loop)
      continue;
    const Fusion *fusion = find_fusion(inner->op, plan->op, side);
    if (!fusion)
      continue;

    Ref other = plan->in[!side];
    plan->op = fusion->fused;
    plan->in[0] = inner->in[0];
    plan->in[1] = inner->in[1];
    plan->in[2] = other;
    inner->uses = 0;
    return;
  }
}

static Block *block_of(Scheduler *scheduler, const Loop *loop, Varies varies) {
  assert(varies != VARIES_NEVER);
  assert(!loop || varies == VARIES_BY_PIXEL);
  return loop ? &scheduler->schedule.loops[loop->number] : &scheduler->schedule.outer[varies];
}

/* An item's order is the id of the node at which it runs, and then its rank among those there. */
static uint64_t order_at(uint32_t id, uint32_t rank) {
  return (uint64_t)id << 32 | rank;
}

/* Nodes keep the script's order, except that one waits for the path that needs it. */
static void place_node(Scheduler *scheduler, Ref node) {
  Ref needed = plan_of(scheduler, node)->needed;
  assert(needed == scheduler->ir->all || (is_path(needed) && node->varies == VARIES_BY_PIXEL));

  Item item = {.node = node, .order = order_at(node->id, 0)};
  if (needed->id > node->id)
    item.order = order_at(needed->id, node->id + 1);
  Block *block = block_of(scheduler, node->loop, node->varies);
  APPEND(scheduler->ir->space, &block->items, item);
}

/* A loop runs after all that was made while it was traced, which includes what moved out of it. */
static void place_loop(Scheduler *scheduler, Loop *loop) {
  assert(loop->end_id);
  Item item = {.loop = loop, .order = order_at(loop->end_id - 1, UINT32_MAX)};
  Block *block = block_of(scheduler, loop->outer, VARIES_BY_PIXEL);
  APPEND(scheduler->ir->space, &block->items, item);
}

static void place_variable(Scheduler *scheduler, Ref variable) {
  Block *block = block_of(scheduler, variable->loop, variable->varies);
  APPEND(scheduler->ir->space, &block->variables, variable);

  /* Every live loop has this one variable, so it stands for the loop. */
  if (variable == variable->loop->active)
    place_loop(scheduler, variable->loop);
}

static void place_exit(Scheduler *scheduler, Ref node) {
  const Loop *left = node->key.data;
  Block *block = block_of(scheduler, left, VARIES_BY_PIXEL);
  APPEND(scheduler->ir->space, &block->exits, node);
}

static void place(Scheduler *scheduler, Ref node) {
  switch (node->key.op) {
  case OP_CONSTANT:
  case OP_MEMBER: /* its tuple's step writes it */
    break;
  case OP_EXIT:
  case OP_EXIT_MASK:
    place_exit(scheduler, node);
    break;
  case OP_CARRIED:
    place_variable(scheduler, node);
    break;
  default:
    place_node(scheduler, node);
    break;
  }
}

static int compare_items(const void *a, const void *b) {
  uint64_t first = ((const Item *)a)->order;
  uint64_t second = ((const Item *)b)->order;
  return (first > second) - (first < second);
}

static void sort_block(Block *block) {
  Item *items = block->items.items;
  if (block->items.count)
    qsort(items, block->items.count, sizeof *items, compare_items);

  /* A tie would leave the order to the C library. */
  for (size_t i = 1; i < block->items.count; i++)
    assert(items[i - 1].order < items[i].order);
}

Schedule schedule_graph(Ir *ir, const Roots *roots) {
  Scheduler scheduler = {.ir = ir};
  Schedule *schedule = &scheduler.schedule;
  schedule->plans = NEW(ir->space, Plan, ir->nodes.count);
  schedule->loops = NEW(ir->space, Block, ir->loop_count + 1);

  find_live_nodes(&scheduler, roots);
  find_needs(&scheduler, roots);

  ARRAY_EACH (node, &ir->nodes)
    if (plan_of(&scheduler, *node)->uses)
      fuse(&scheduler, *node);

  ARRAY_EACH (node, &ir->nodes)
    if (plan_of(&scheduler, *node)->uses)
      place(&scheduler, *node);

  for (size_t i = 0; i < COUNT_OF(schedule->outer); i++)
    sort_block(&schedule->outer[i]);
  for (uint32_t i = 1; i <= ir->loop_count; i++)
    sort_block(&schedule->loops[i]);
  return *schedule;
}
