/* Adds to a schedule the guards that skip steps, and the copies and jumps that make loops. */
#include "shader/simd/draft.h"

#include <assert.h>

typedef struct {
  Ir *ir;
  Ref no_lanes;
  Schedule schedule;
  Drafts drafts;
  Varies stage;
  Ref guard;       /* of the steps being drafted, or NULL */
  size_t guard_at; /* that GUARD step */
} Drafter;

static size_t next_position(const Drafter *drafter) {
  return drafter->drafts.steps.count;
}

/* Returns its position. */
static size_t add_draft(Drafter *drafter, Draft draft) {
  size_t at = next_position(drafter);
  draft.stage = drafter->stage;
  APPEND(drafter->ir->space, &drafter->drafts.steps, draft);
  return at;
}

static void jump_here(Drafter *drafter, size_t from) {
  Draft *guard = &drafter->drafts.steps.items[from];
  assert(guard->op == OP_GUARD && !guard->jump);
  guard->jump = (int32_t)(next_position(drafter) - from);
}

/* NULL makes the next steps unconditional, which only steps on whole masks may be. */
static void set_guard(Drafter *drafter, Ref path) {
  if (path == drafter->guard)
    return;

  if (drafter->guard)
    jump_here(drafter, drafter->guard_at);
  drafter->guard = path;
  if (path)
    drafter->guard_at = add_draft(drafter, (Draft){OP_GUARD, .in = {path}});
}

static void draft_copy(Drafter *drafter, Ref to, Ref from) {
  if (is_mask(to))
    add_draft(drafter, (Draft){OP_OR, to, {from, from}});
  else
    add_draft(drafter, (Draft){OP_COPY, to, {from}});
}

/* Gives an exit its register before the body takes any. A value's swap with itself does no more. */
static void draft_exit_start(Drafter *drafter, Ref node) {
  if (is_mask(node))
    draft_copy(drafter, node, drafter->no_lanes);
  else
    add_draft(drafter, (Draft){OP_SWAP, node, {node}});
}

/* Adds to an exit the lanes that leave in this round. */
static void draft_exit(Drafter *drafter, Ref node) {
  if (node->key.op == OP_EXIT_MASK) {
    set_guard(drafter, NULL);
    add_draft(drafter, (Draft){OP_OR, node, {node, node->key.in[0]}});
    return;
  }

  Ref value = node->key.in[0];
  Ref leaving = node->key.in[1];
  Op select = is_mask(node) ? OP_SELECT_MASK : OP_SELECT;
  set_guard(drafter, leaving);
  add_draft(drafter, (Draft){select, node, {value, node, leaving}});
}

static void draft_next_value(Drafter *drafter, Ref variable) {
  Ref next = variable->key.in[1];
  assert(next && next->loop == variable->loop);
  if (is_mask(variable))
    draft_copy(drafter, variable, next);
  else
    add_draft(drafter, (Draft){OP_SWAP, variable, {next}});
}

static void draft_block(Drafter *drafter, const Block *block);

static void draft_loop(Drafter *drafter, const Loop *loop) {
  assert(drafter->stage == VARIES_BY_PIXEL);
  const Block *block = &drafter->schedule.loops[loop->number];

  set_guard(drafter, NULL);
  ARRAY_EACH (node, &block->exits)
    draft_exit_start(drafter, *node);
  size_t entry = add_draft(drafter, (Draft){OP_GUARD, .in = {loop->entry}});
  ARRAY_EACH (variable, &block->variables)
    draft_copy(drafter, *variable, (*variable)->key.in[0]);

  size_t top = next_position(drafter);
  draft_block(drafter, block);
  ARRAY_EACH (node, &block->exits)
    draft_exit(drafter, *node);

  set_guard(drafter, NULL);
  ARRAY_EACH (variable, &block->variables)
    draft_next_value(drafter, *variable);
  int32_t back = (int32_t)top - (int32_t)next_position(drafter);
  add_draft(drafter, (Draft){OP_REPEAT, .in = {loop->active}, .jump = back});
  jump_here(drafter, entry);
}

static bool is_logic(Op op) {
  return op == OP_AND || op == OP_OR || op == OP_NOT || op == OP_SELECT_MASK;
}

static void guard_node(Drafter *drafter, Ref node, const Plan *plan) {
  /* Logic on masks costs less than a guard of its own would. */
  bool is_unguarded = is_path(node) || (is_logic(plan->op) && plan->needed != drafter->guard);
  if (!is_unguarded) {
    set_guard(drafter, plan->needed);
    return;
  }

  /* No step under the widest guard is skipped, so it need not be closed. */
  if (drafter->guard != drafter->ir->all)
    set_guard(drafter, NULL);
}

static void draft_node(Drafter *drafter, Ref node) {
  const Plan *plan = &drafter->schedule.plans[node->id];
  guard_node(drafter, node, plan);

  Draft draft = {plan->op, .in = {plan->in[0], plan->in[1], plan->in[2]}, .data = node->key.data};
  if (node->key.type == TYPE_TUPLE)
    draft.members = plan->members;
  else
    draft.out = node;
  add_draft(drafter, draft);
}

static void draft_block(Drafter *drafter, const Block *block) {
  ARRAY_EACH (item, &block->items) {
    assert(!item->loop != !item->node);
    if (item->loop)
      draft_loop(drafter, item->loop);
    else
      draft_node(drafter, item->node);
  }
}

/* Returns the position of its first step. */
static size_t draft_stage(Drafter *drafter, Varies stage) {
  size_t start = next_position(drafter);
  drafter->stage = stage;
  draft_block(drafter, &drafter->schedule.outer[stage]);
  set_guard(drafter, NULL);
  add_draft(drafter, (Draft){.is_stop = true});
  return start;
}

Drafts draft_graph(Ir *ir, const Roots *roots) {
  /* This may make a node, and none may be made once the graph is scheduled. */
  Drafter drafter = {.ir = ir, .no_lanes = ir_solid(ir, NULL)};
  drafter.schedule = schedule_graph(ir, roots);

  drafter.drafts.row_start = draft_stage(&drafter, VARIES_BY_ROW);
  drafter.drafts.column_start = draft_stage(&drafter, VARIES_BY_COLUMN);
  drafter.drafts.pixel_start = draft_stage(&drafter, VARIES_BY_PIXEL);
  return drafter.drafts;
}
