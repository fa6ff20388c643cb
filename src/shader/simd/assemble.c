/* Gives the nodes of drafted steps their registers, in one scan, and picks each step's kernel. */
#include "shader/simd/program.h"

#include "shader/simd/draft.h"

#include <assert.h>

/* Where a node's value is kept.
 *
 * - A node gets one register, when it is first written, and holds it until its last use. No two
 *   nodes hold a register at once, and no node is touched after it has let go.
 * - A pinned node never lets go: a later stage reads it, or it is a root.
 * - A constant, or a row's value as pixels see it, is read through `scalar_index`, which no other
 *   node ever has. */
typedef struct {
  uint32_t index, scalar_index; /* NO_REGISTER until each is given */
  size_t last_use;              /* the position of a step */
  bool is_pinned, has_register;
} Home;

typedef ARRAY(uint32_t) Registers;

typedef struct {
  Workspace *space;
  Program *program;
  Drafts drafts;
  Home *homes; /* by node */
  Registers spare_values, spare_masks;
} Assembler;

static Home *home_of(const Assembler *assembler, Ref node) {
  return &assembler->homes[node->id];
}

/* What a round reads from outside the loop, or leaves for the next, lasts through all rounds. */
static void keep_if_lasting(Assembler *assembler, Ref node, const Loop *loop, size_t end) {
  if (!node)
    return;

  bool is_outer = loop_depth(node->loop) < loop->depth;
  bool is_variable = node->loop == loop && node->key.op == OP_CARRIED;
  if (is_outer || is_variable)
    home_of(assembler, node)->last_use = end;
}

/* `end` is the position of the loop's REPEAT. */
static void keep_through_loop(Assembler *assembler, size_t end) {
  const Draft *repeat = &assembler->drafts.steps.items[end];
  assert(repeat->in[0] && repeat->jump < 0);
  const Loop *loop = repeat->in[0]->loop;
  for (const Draft *draft = repeat + repeat->jump; draft < repeat; draft++) {
    for (int i = 0; i < MOST_INPUTS; i++)
      keep_if_lasting(assembler, draft->in[i], loop, end);
    keep_if_lasting(assembler, draft->out, loop, end);
  }
}

static void find_last_uses(Assembler *assembler, const Roots *roots) {
  for (size_t at = 0; at < assembler->drafts.steps.count; at++) {
    const Draft *draft = &assembler->drafts.steps.items[at];
    for (int i = 0; i < MOST_INPUTS && draft->in[i]; i++) {
      Home *home = home_of(assembler, draft->in[i]);
      home->last_use = at;
      home->is_pinned |= draft->in[i]->varies != draft->stage;
    }
    if (draft->op == OP_REPEAT)
      keep_through_loop(assembler, at);
  }

  for (size_t i = 0; i < COUNT_OF(roots->colour); i++)
    home_of(assembler, roots->colour[i])->is_pinned = true;
  home_of(assembler, roots->redo)->is_pinned = true;
}

static Registers *spare_registers(Assembler *assembler, Ref node) {
  return is_mask(node) ? &assembler->spare_masks : &assembler->spare_values;
}

static uint32_t fresh_register(Program *program, Ref node) {
  if (is_mask(node))
    return program->mask_count++;
  return program->value_count++;
}

static uint32_t take_register(Assembler *assembler, Ref node) {
  /* The stages share their spare registers, so a result that outlives its stage gets a new one. */
  bool outlives_stage = home_of(assembler, node)->is_pinned && node->varies != VARIES_BY_PIXEL;
  Registers *spare = spare_registers(assembler, node);
  if (spare->count && !outlives_stage)
    return spare->items[--spare->count];

  uint32_t index = fresh_register(assembler->program, node);
  if (!is_mask(node))
    APPEND(assembler->space, &assembler->program->vectors, index);
  return index;
}

/* The node's own register, which it is given if it has had none. */
static uint32_t own_register(Assembler *assembler, Ref node) {
  Home *home = home_of(assembler, node);
  if (home->index == NO_REGISTER) {
    home->index = take_register(assembler, node);
    home->has_register = true;
  }
  assert(home->has_register);
  return home->index;
}

static uint32_t scalar_register(Assembler *assembler, Ref node) {
  if (is_constant(node) && is_mask(node))
    return node->key.constant.i ? MASK_OF_ALL : MASK_OF_NONE;

  Home *home = home_of(assembler, node);
  if (home->scalar_index != NO_REGISTER)
    return home->scalar_index;

  Program *program = assembler->program;
  home->scalar_index = fresh_register(program, node);
  if (is_constant(node)) {
    ConstantRegister constant = {home->scalar_index, node->key.constant};
    APPEND(assembler->space, &program->constants, constant);
  } else {
    assert(home->is_pinned && home->has_register);
    RowExport export = {home->index, home->scalar_index, is_mask(node)};
    APPEND(assembler->space, &program->row_exports, export);
  }
  return home->scalar_index;
}

static bool is_scalar_in(Varies stage, const Node *node) {
  return node->varies == VARIES_NEVER ||
         (node->varies == VARIES_BY_ROW && stage == VARIES_BY_PIXEL);
}

static uint32_t read_register(Assembler *assembler, Varies stage, Ref node) {
  if (is_scalar_in(stage, node))
    return scalar_register(assembler, node);

  /* Only an exit is read before it is written, by the swap that gives it its register. */
  assert(home_of(assembler, node)->has_register || node->key.op == OP_EXIT);
  return own_register(assembler, node);
}

/* Makes the node's register spare, unless a step after `at` needs it. */
static void release(Assembler *assembler, Ref node, size_t at) {
  if (!node)
    return;
  Home *home = home_of(assembler, node);
  if (!home->has_register || home->is_pinned || home->last_use > at)
    return;

  home->has_register = false;
  Registers *spare = spare_registers(assembler, node);
  APPEND(assembler->space, spare, home->index);
}

static void release_inputs(Assembler *assembler, const Draft *draft, size_t at) {
  for (int i = 0; i < MOST_INPUTS; i++)
    release(assembler, draft->in[i], at);
}

/* A loop's end frees whatever was kept alive for it. */
static void release_loop(Assembler *assembler, size_t end) {
  const Draft *repeat = &assembler->drafts.steps.items[end];
  for (const Draft *draft = repeat + repeat->jump; draft < repeat; draft++) {
    release_inputs(assembler, draft, end);
    release(assembler, draft->out, end);
  }
}

static const uint32_t *member_registers(Assembler *assembler, Ref const members[MEMBER_COUNT]) {
  uint32_t *registers = NEW(assembler->space, uint32_t, MEMBER_COUNT);
  for (int i = 0; i < MEMBER_COUNT; i++)
    if (members[i])
      registers[i] = own_register(assembler, members[i]);
  return registers;
}

static Step finish_step(Assembler *assembler, size_t at, const InstructionSet *set) {
  const Draft *draft = &assembler->drafts.steps.items[at];
  if (draft->is_stop)
    return (Step){kernel_stop};

  Step step = {.jump = draft->jump, .data = draft->data};
  for (int i = 0; i < MOST_INPUTS && draft->in[i]; i++) {
    Ref input = draft->in[i];
    step.in[i] = read_register(assembler, draft->stage, input);
    if (!is_mask(input) && is_scalar_in(draft->stage, input))
      step.scalars |= 1U << i;
  }
  if (draft->members)
    step.members = member_registers(assembler, draft->members);

  /* The result may take the register of an input, which keeps the cache warm. */
  release_inputs(assembler, draft, at);
  if (draft->out)
    step.out = own_register(assembler, draft->out);
  if (draft->op == OP_REPEAT)
    release_loop(assembler, at);

  step.run = instruction_set_kernel(set, draft->op, step.scalars);
  return step;
}

static void finish_steps(Assembler *assembler, const InstructionSet *set) {
  const Drafts *drafts = &assembler->drafts;
  Step *steps = NEW(assembler->space, Step, drafts->steps.count);
  for (size_t at = 0; at < drafts->steps.count; at++)
    steps[at] = finish_step(assembler, at, set);

  Program *program = assembler->program;
  program->row_steps = steps + drafts->row_start;
  program->column_steps = steps + drafts->column_start;
  program->pixel_steps = steps + drafts->pixel_start;
  program->step_count = drafts->steps.count - drafts->pixel_start - 1;
}

static void finish_roots(Assembler *assembler, const Roots *roots) {
  Program *program = assembler->program;
  for (size_t i = 0; i < COUNT_OF(roots->colour); i++) {
    Ref colour = roots->colour[i];
    uint32_t index = read_register(assembler, VARIES_BY_PIXEL, colour);
    program->colour[i] = (ColourRegister){index, colour->varies};
  }
  program->redo = read_register(assembler, VARIES_BY_PIXEL, roots->redo);
}

Program *program_assemble(Ir *ir, const Roots *roots, const InstructionSet *set) {
  Program *program = NEW(ir->space, Program, 1);
  *program = (Program){.value_count = FIRST_FREE_VALUE, .mask_count = FIRST_FREE_MASK};
  APPEND(ir->space, &program->vectors, NO_REGISTER);

  Assembler assembler = {.space = ir->space, .program = program};
  assembler.drafts = draft_graph(ir, roots);
  assembler.homes = NEW(ir->space, Home, ir->nodes.count);

  find_last_uses(&assembler, roots);
  finish_steps(&assembler, set);
  finish_roots(&assembler, roots);
  return program;
}
