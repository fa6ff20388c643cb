/* A captured register is reached through its cell. Edges to one instruction are joined in pairs. */
#include "shader/compiler/frame.h"

#include "shader/compiler/heap.h"
#include "shader/compiler/objects.h"

#include <assert.h>

enum { EDGES_PER_STEP = 16 };

static Slot *cell_slot(Frame *frame, int index) {
  return own_slot(frame->c, value_sole_object(frame->registers[index]));
}

const Value *frame_get(Frame *frame, int index) {
  if (frame->proto->is_captured[index])
    return slot_read(frame->c, cell_slot(frame, index));
  return value_here(frame->c, frame->registers[index]);
}

void frame_set(Frame *frame, int index, const Value *value) {
  if (frame->proto->is_captured[index])
    slot_write(frame->c, cell_slot(frame, index), value);
  else
    frame->registers[index] = value;
}

void frame_close_scope(Frame *frame, int first) {
  for (int i = first; i < frame->proto->register_count; i++)
    if (frame->proto->is_captured[i])
      frame->registers[i] = object_make(frame->c, TYPE_CELL)->value;
}

static const Value **copy_registers(const Frame *frame, const Value *const *registers) {
  return workspace_copy(frame->c->space, registers, (size_t)frame->proto->register_count,
                        sizeof(Value *));
}

void frame_enter(Frame *frame, const Edge *edge) {
  frame->c->path = edge->path;
  frame->registers = copy_registers(frame, edge->registers);
}

Edge frame_edge(Frame *frame, int pc) {
  return (Edge){pc, frame->c->path, copy_registers(frame, frame->registers)};
}

void frame_jump(Frame *frame, Ref condition, int pc) {
  assert(frame->leaving);
  Compiler *c = frame->c;
  Ref jumping = ir_narrow(c->ir, c->path.lanes, condition);
  if (!jumping)
    return;

  Edge edge = frame_edge(frame, pc);
  edge.path.lanes = jumping;
  APPEND(c->space, frame->leaving, edge);
  c->path.lanes = ir_narrow(c->ir, c->path.lanes, ir_not(c->ir, condition));
}

/* Two cells in one register mean that its variable's scope has ended, or else that lanes have left
 * different rounds of a goto loop that declares it. */
static void join_cells(Frame *frame, const Join *join, const Edge *first, const Edge *second,
                       int index) {
  Compiler *c = frame->c;
  Object *a = value_sole_object(first->registers[index]);
  Object *b = value_sole_object(second->registers[index]);
  frame->registers[index] = object_make(c, TYPE_CELL)->value;
  if (index >= frame->proto->locals[first->pc])
    return;

  if (a->is_in_closure || b->is_in_closure)
    refuse(c, "a variable that a goto loop declares and captures outlives the loop");
  frame_set(frame, index,
            value_join(c, join, heap_peek(c, first->path.heap, own_slot(c, a)),
                       heap_peek(c, second->path.heap, own_slot(c, b))));
}

static Edge join_edges(Frame *frame, const Edge *first, const Edge *second) {
  assert(first->pc == second->pc);
  Compiler *c = frame->c;
  spend(c, 1);

  Join join = join_of_paths(first->path.lanes, second->path.lanes);
  frame_enter(frame, first);
  c->path = (Path){ir_union(c->ir, first->path.lanes, second->path.lanes),
                   heap_join(c, &join, first->path.heap, second->path.heap)};

  for (int i = 0; first->pc != PC_RETURN && i < frame->proto->register_count; i++) {
    if (first->registers[i] == second->registers[i])
      continue;
    if (frame->proto->is_captured[i])
      join_cells(frame, &join, first, second, i);
    else
      frame->registers[i] = value_join(c, &join, first->registers[i], second->registers[i]);
  }
  return (Edge){first->pc, c->path, frame->registers,
                values_join(c, &join, first->results, second->results)};
}

/* Joining the closest relatives first retraces the branches that parted them. */
static size_t closest_to_last(const Edges *edges) {
  enum { FURTHEST_LOOK = 16 }; /* keeps the joining of many edges linear */
  assert(edges->count >= 2);

  size_t last = edges->count - 1;
  size_t best = last - 1;
  int best_depth = -1;
  for (size_t back = 1; back <= MIN(last, FURTHEST_LOOK); back++) {
    size_t i = last - back;
    int depth = path_common(edges->items[i].path.lanes, edges->items[last].path.lanes)->depth;
    if (depth > best_depth) {
      best = i;
      best_depth = depth;
    }
  }
  return best;
}

Edge edges_take(Frame *frame, Edges *edges, int pc) {
  Edges taken = {0};
  size_t kept = 0;
  ARRAY_EACH (edge, edges) {
    if (edge->pc == pc)
      APPEND(frame->c->space, &taken, *edge);
    else
      edges->items[kept++] = *edge;
  }
  spend(frame->c, edges->count / EDGES_PER_STEP);
  edges->count = kept;

  while (taken.count > 1) {
    size_t partner = closest_to_last(&taken);
    taken.count--;
    taken.items[partner] = join_edges(frame, &taken.items[partner], &taken.items[taken.count]);
  }
  return taken.count ? taken.items[0] : (Edge){pc};
}
