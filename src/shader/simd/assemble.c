/* From a schedule to steps, and from nodes to registers. */
#include "shader/simd/program.h"

/* A step that still speaks of nodes. */
typedef struct {
  Op op;
  Ref out, in[3];
  int32_t jump;
  const void *data;
  Ref const *parts;
  Varies stage;
  bool is_stop;
} Draft;

typedef struct {
  uint32_t index, row_alias;
  size_t last_use;
  bool is_pinned, has_register;
} Home;

typedef ARRAY(uint32_t) Registers;

typedef struct {
  Ir *ir;
  Schedule schedule;
  Program *program;
  ARRAY(Draft) drafts;
  Varies stage;
  Ref guard;       /* of the steps being drafted, or NULL */
  size_t guard_at; /* that GUARD step */
  Ref no_lanes;
  Home *homes;
  Registers spare[2]; /* values, then masks */
} Assembler;

static Home *home_of(const Assembler *assembler, Ref node) {
  return &assembler->homes[node->id];
}

static size_t add_draft(Assembler *assembler, Draft draft) {
  draft.stage = assembler->stage;
  APPEND(assembler->ir->space, &assembler->drafts, draft);
  return assembler->drafts.count - 1;
}

static void jump_here(Assembler *assembler, size_t from) {
  assembler->drafts.items[from].jump = (int32_t)(assembler->drafts.count - from);
}

/* NULL makes the next steps unconditional, which only steps on whole masks may be. */
static void set_guard(Assembler *assembler, Ref path) {
  if (path == assembler->guard)
    return;
  if (assembler->guard)
    jump_here(assembler, assembler->guard_at);
  assembler->guard = path;
  if (path)
    assembler->guard_at = add_draft(assembler, (Draft){OP_GUARD, .in = {path}});
}

static bool is_mask(const Node *node) {
  return node->key.type == TYPE_MASK;
}

static void draft_copy(Assembler *assembler, Ref to, Ref from) {
  add_draft(assembler,
            is_mask(to) ? (Draft){OP_OR, to, {from, from}} : (Draft){OP_COPY, to, {from}});
}

static void draft_exit(Assembler *assembler, Ref node) {
  Ref const *in = node->key.in;
  set_guard(assembler, node->key.op == OP_EXIT ? in[1] : NULL);
  if (node->key.op == OP_EXIT_MASK)
    add_draft(assembler, (Draft){OP_OR, node, {node, in[0]}});
  else
    add_draft(assembler,
              (Draft){is_mask(node) ? OP_SELECT_MASK : OP_SELECT, node, {in[0], node, in[1]}});
}

static void draft_block(Assembler *assembler, const Block *block);

static void draft_loop(Assembler *assembler, const Loop *loop) {
  Ref no_lanes = assembler->no_lanes;
  const Block *block = &assembler->schedule.loops[loop->number];
  set_guard(assembler, NULL);
  /* This also gives each exit its register before the body takes any. */
  ARRAY_EACH (node, &block->exits)
    add_draft(assembler, is_mask(*node) ? (Draft){OP_OR, *node, {no_lanes, no_lanes}}
                                        : (Draft){OP_SWAP, *node, {*node}});
  size_t entry = add_draft(assembler, (Draft){OP_GUARD, .in = {loop->entry}});
  ARRAY_EACH (node, &block->variables)
    draft_copy(assembler, *node, (*node)->key.in[0]);
  size_t top = assembler->drafts.count;
  draft_block(assembler, block);
  ARRAY_EACH (node, &block->exits)
    draft_exit(assembler, *node);
  set_guard(assembler, NULL);
  ARRAY_EACH (node, &block->variables) {
    if (is_mask(*node))
      draft_copy(assembler, *node, (*node)->key.in[1]);
    else
      add_draft(assembler, (Draft){OP_SWAP, *node, {(*node)->key.in[1]}});
  }
  int32_t back = (int32_t)top - (int32_t)assembler->drafts.count;
  size_t end = add_draft(assembler, (Draft){OP_REPEAT, .in = {loop->active}, .jump = back});
  jump_here(assembler, entry);
  /* What a round reads from outside the loop, or leaves for the next, lasts through all rounds. */
  for (size_t at = entry; at < end; at++) {
    const Draft *draft = &assembler->drafts.items[at];
    for (int i = 0; i < 4; i++) {
      Ref node = i < 3 ? draft->in[i] : draft->out;
      if (!node || (at < top && i < 3))
        continue;
      bool is_outer = !node->loop || node->loop->depth < loop->depth;
      if (is_outer || (node->loop == loop && node->key.op == OP_CARRIED))
        home_of(assembler, node)->last_use = end;
    }
  }
}

static void draft_block(Assembler *assembler, const Block *block) {
  ARRAY_EACH (item, &block->items) {
    if (item->loop) {
      draft_loop(assembler, item->loop);
      continue;
    }
    const Plan *plan = &assembler->schedule.plans[item->node->id];
    Op op = plan->op;
    bool is_logic = op == OP_AND || op == OP_OR || op == OP_NOT || op == OP_SELECT_MASK;
    bool is_unguarded = is_path(item->node) || (is_logic && plan->needed != assembler->guard);
    /* No step under the widest guard is skipped, so it need not be closed. */
    if (!is_unguarded || assembler->guard != assembler->ir->all)
      set_guard(assembler, is_unguarded ? NULL : plan->needed);
    bool is_tuple = item->node->key.type == TYPE_TUPLE;
    add_draft(assembler, (Draft){op,
                                 is_tuple ? NULL : item->node,
                                 {plan->in[0], plan->in[1], plan->in[2]},
                                 .data = item->node->key.data,
                                 .parts = is_tuple ? plan->parts : NULL});
  }
}

static size_t draft_stage(Assembler *assembler, Varies stage) {
  size_t start = assembler->drafts.count;
  assembler->stage = stage;
  draft_block(assembler, &assembler->schedule.outer[stage]);
  set_guard(assembler, NULL);
  add_draft(assembler, (Draft){.is_stop = true});
  return start;
}

static void find_last_uses(Assembler *assembler, const Roots *roots) {
  for (size_t at = 0; at < assembler->drafts.count; at++) {
    const Draft *draft = &assembler->drafts.items[at];
    for (int i = 0; i < 3 && draft->in[i]; i++) {
      Home *home = home_of(assembler, draft->in[i]);
      home->last_use = MAX(home->last_use, at);
      home->is_pinned |= draft->in[i]->varies != draft->stage;
    }
  }
  for (int i = 0; i < 4; i++)
    home_of(assembler, roots->colour[i])->is_pinned = true;
  home_of(assembler, roots->redo)->is_pinned = true;
}

static uint32_t fresh_register(Program *program, bool for_mask) {
  return for_mask ? program->mask_count++ : program->value_count++;
}

/* The stages share their spare registers, so a result that outlives its stage gets a new one. */
static uint32_t write_register(Assembler *assembler, Ref node) {
  Home *home = home_of(assembler, node);
  Registers *spare = &assembler->spare[is_mask(node)];
  if (home->index)
    return home->index;
  home->has_register = true;
  if (spare->count && !(home->is_pinned && node->varies != VARIES_BY_PIXEL))
    return home->index = spare->items[--spare->count];
  home->index = fresh_register(assembler->program, is_mask(node));
  if (!is_mask(node))
    APPEND(assembler->ir->space, &assembler->program->vectors, home->index);
  return home->index;
}

static bool is_scalar_in(Varies stage, const Node *node) {
  return node->varies == VARIES_NEVER ||
         (node->varies == VARIES_BY_ROW && stage == VARIES_BY_PIXEL);
}

static uint32_t read_register(Assembler *assembler, Varies stage, Ref node) {
  Program *program = assembler->program;
  Home *home = home_of(assembler, node);
  if (!is_scalar_in(stage, node))
    return write_register(assembler, node);
  if (is_constant(node) && is_mask(node))
    return node->key.constant.i ? MASK_OF_ALL : MASK_OF_NONE;
  if (home->row_alias)
    return home->row_alias;
  home->row_alias = fresh_register(program, is_mask(node));
  if (is_constant(node))
    APPEND(assembler->ir->space, &program->constants,
           (ConstantRegister){home->row_alias, node->key.constant});
  else
    APPEND(assembler->ir->space, &program->row_exports,
           (RowExport){home->index, home->row_alias, is_mask(node)});
  return home->row_alias;
}

static void release(Assembler *assembler, Ref node, size_t at) {
  Home *home = node ? home_of(assembler, node) : NULL;
  if (!home || !home->has_register || home->is_pinned || home->last_use > at)
    return;
  home->has_register = false;
  APPEND(assembler->ir->space, &assembler->spare[is_mask(node)], home->index);
}

static Step finish_step(Assembler *assembler, size_t at, const InstructionSet *set) {
  const Draft *draft = &assembler->drafts.items[at];
  if (draft->is_stop)
    return (Step){kernel_stop};
  Step step = {.jump = draft->jump, .data = draft->data};
  for (int i = 0; i < 3 && draft->in[i]; i++) {
    step.in[i] = read_register(assembler, draft->stage, draft->in[i]);
    step.form |= (uint32_t)(!is_mask(draft->in[i]) && is_scalar_in(draft->stage, draft->in[i]))
                 << i;
  }
  if (draft->parts) {
    uint32_t *parts = NEW(assembler->ir->space, uint32_t, PART_COUNT);
    for (int i = 0; i < PART_COUNT; i++)
      if (draft->parts[i])
        parts[i] = write_register(assembler, draft->parts[i]);
    step.parts = parts;
  }
  /* The result may take the register of an input, which keeps the cache warm. */
  for (int i = 0; i < 3; i++)
    release(assembler, draft->in[i], at);
  if (draft->out)
    step.out = write_register(assembler, draft->out);
  /* A loop's end frees whatever was kept alive for it. */
  for (int32_t back = draft->op == OP_REPEAT ? draft->jump : 0; back < 0; back++)
    for (int i = 0; i < 4; i++)
      release(assembler, i < 3 ? draft[back].in[i] : draft[back].out, at);
  step.run = instruction_set_kernel(set, draft->op, step.form);
  return step;
}

Program *program_assemble(Ir *ir, const Roots *roots, const InstructionSet *set) {
  Program *program = NEW(ir->space, Program, 1);
  *program = (Program){.value_count = 1, .mask_count = FIRST_FREE_MASK};
  APPEND(ir->space, &program->vectors, NO_REGISTER);
  Assembler assembler = {.ir = ir, .program = program, .no_lanes = ir_solid(ir, NULL)};
  assembler.schedule = schedule_graph(ir, roots);
  assembler.homes = NEW(ir->space, Home, ir->nodes.count);
  size_t rows = draft_stage(&assembler, VARIES_BY_ROW);
  size_t columns = draft_stage(&assembler, VARIES_BY_COLUMN);
  size_t pixels = draft_stage(&assembler, VARIES_BY_PIXEL);
  find_last_uses(&assembler, roots);

  Step *steps = NEW(ir->space, Step, assembler.drafts.count);
  for (size_t at = 0; at < assembler.drafts.count; at++)
    steps[at] = finish_step(&assembler, at, set);
  program->row_steps = steps + rows;
  program->column_steps = steps + columns;
  program->pixel_steps = steps + pixels;
  program->step_count = assembler.drafts.count - pixels - 1;
  for (int i = 0; i < 4; i++)
    program->colour[i] = (ColourRegister){
        read_register(&assembler, VARIES_BY_PIXEL, roots->colour[i]), roots->colour[i]->varies};
  program->redo = read_register(&assembler, VARIES_BY_PIXEL, roots->redo);
  return program;
}
