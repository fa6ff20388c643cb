#include "shader/simd/schedule.h"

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
  if (node && !plan_of(scheduler, node)->uses++)
    APPEND(scheduler->ir->space, &scheduler->unvisited, node);
}

static void find_live_nodes(Scheduler *scheduler, const Roots *roots) {
  for (int i = 0; i < 4; i++)
    use(scheduler, roots->colour[i]);
  use(scheduler, roots->redo);
  while (scheduler->unvisited.count) {
    Ref node = scheduler->unvisited.items[--scheduler->unvisited.count];
    Plan *plan = plan_of(scheduler, node);
    plan->op = node->key.op;
    memcpy(plan->in, node->key.in, sizeof plan->in);
    for (int i = 0; i < 3; i++)
      use(scheduler, node->key.in[i]);
    for (int i = 0; i < 2 && node->varies == VARIES_BY_PIXEL; i++)
      use(scheduler, node->key.paths[i]);
    if (plan->op == OP_CARRIED)
      use(scheduler, node->loop->active);
    if (plan->op == OP_PART)
      plan_of(scheduler, node->key.in[0])->parts[node->key.constant.i] = node;
  }
}

static void need(Scheduler *scheduler, Ref node, Ref path) {
  if (!node)
    return;
  Ref *needed = &plan_of(scheduler, node)->needed;
  path = node->varies == VARIES_BY_PIXEL ? path_outside(path, node->loop) : scheduler->ir->all;
  *needed = *needed ? path_common(*needed, path) : path;
}

static void pass_need_to_inputs(Scheduler *scheduler, Ref node, Ref needed) {
  Ref const *in = node->key.in;
  for (int i = 0; i < 3; i++) {
    Ref arm = i < 2 ? node->key.paths[i] : NULL;
    Ref path = needed;
    if (arm && node->varies == VARIES_BY_PIXEL && path_common(arm, needed) != arm)
      path = arm;
    if (node->key.op == OP_NARROW && i == 1)
      path = in[0];
    if (node->key.op == OP_EXIT)
      path = in[1];
    if (node->key.op == OP_CARRIED)
      path = i ? node->loop->repeating : node->loop->entry;
    need(scheduler, in[i], path);
  }
}

/* Users come before their inputs here, so each node has heard from all of them. */
static void find_needs(Scheduler *scheduler, const Roots *roots) {
  Ir *ir = scheduler->ir;
  for (int i = 0; i < 4; i++)
    need(scheduler, roots->colour[i], ir->all);
  need(scheduler, roots->redo, ir->all);
  ARRAY_EACH (node, &ir->nodes)
    if ((*node)->key.op == OP_CARRIED && plan_of(scheduler, *node)->uses)
      pass_need_to_inputs(scheduler, *node, ir->all);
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

static const struct {
  Op inner, outer, fused;
  int side;
} fusions[] = {
#define LEFT 0
#define RIGHT 1
#define FUSION(inner, outer, side) {OP_##inner, OP_##outer, OP_##inner##_##outer##_##side, side},
    FUSED_OPS(FUSION)};

static bool takes_either_order(Op op) {
  return op == OP_ADD || op == OP_MUL || op == OP_IADD || op == OP_BIT_AND || op == OP_BIT_XOR;
}

static void fuse(Scheduler *scheduler, Ref node) {
  Plan *plan = plan_of(scheduler, node);
  for (int side = 0; side < 2 && plan->in[1] && !plan->in[2]; side++) {
    Ref input = plan->in[side];
    Plan *inner = plan_of(scheduler, input);
    if (inner->uses != 1 || input->varies != node->varies || input->loop != node->loop)
      continue;
    for (size_t i = 0; i < COUNT_OF(fusions); i++) {
      if (fusions[i].inner != inner->op || fusions[i].outer != plan->op ||
          (fusions[i].side != side && !takes_either_order(plan->op)))
        continue;
      *plan = (Plan){plan->uses,
                     plan->needed,
                     fusions[i].fused,
                     {inner->in[0], inner->in[1], plan->in[!side]}};
      inner->uses = 0;
      return;
    }
  }
}

static Block *block_of(Scheduler *scheduler, const Loop *loop, Varies varies) {
  return loop ? &scheduler->schedule.loops[loop->number] : &scheduler->schedule.outer[varies];
}

/* Nodes keep the script's order, except that one waits for the path that needs it. */
static void place(Scheduler *scheduler, Ref node) {
  Workspace *space = scheduler->ir->space;
  const Plan *plan = plan_of(scheduler, node);
  Block *block = block_of(scheduler, node->loop, node->varies);
  if (plan->op == OP_EXIT || plan->op == OP_EXIT_MASK) {
    APPEND(space, &block_of(scheduler, node->key.data, VARIES_BY_PIXEL)->exits, node);
  } else if (plan->op == OP_CARRIED) {
    Loop *loop = node->loop;
    APPEND(space, &block->variables, node);
    if (node == loop->active)
      APPEND(space, &block_of(scheduler, loop->outer, VARIES_BY_PIXEL)->items,
             (Item){.loop = loop, .order = ((uint64_t)loop->end_id << 32) - 1});
  } else if (plan->op != OP_CONSTANT && plan->op != OP_PART) {
    uint64_t after = MAX(node->id, plan->needed->id);
    APPEND(space, &block->items,
           (Item){node, .order = after << 32 | (after == node->id ? 0 : node->id + 1)});
  }
}

static int compare_items(const void *a, const void *b) {
  uint64_t first = ((const Item *)a)->order;
  uint64_t second = ((const Item *)b)->order;
  return (first > second) - (first < second);
}

static void sort_block(Block *block) {
  if (block->items.count)
    qsort(block->items.items, block->items.count, sizeof(Item), compare_items);
}

Schedule schedule_graph(Ir *ir, const Roots *roots) {
  Scheduler scheduler = {ir,
                         {.plans = NEW(ir->space, Plan, ir->nodes.count),
                          .loops = NEW(ir->space, Block, ir->loop_count + 1)}};
  find_live_nodes(&scheduler, roots);
  find_needs(&scheduler, roots);
  ARRAY_EACH (node, &ir->nodes)
    if (plan_of(&scheduler, *node)->uses)
      fuse(&scheduler, *node);
  ARRAY_EACH (node, &ir->nodes)
    if (plan_of(&scheduler, *node)->uses)
      place(&scheduler, *node);
  for (int i = 0; i < 4; i++)
    sort_block(&scheduler.schedule.outer[i]);
  for (uint32_t i = 1; i <= ir->loop_count; i++)
    sort_block(&scheduler.schedule.loops[i]);
  return scheduler.schedule;
}
