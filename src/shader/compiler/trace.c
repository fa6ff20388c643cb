/* The lowest waiting instruction goes first, so all paths to an instruction have arrived, and can
 * be joined, before it is traced. */
#include "shader/compiler/trace.h"

#include "shader/compiler/frame.h"
#include "shader/compiler/instructions.h"
#include "shader/compiler/loops.h"

#include <assert.h>

/* A function's instructions, or a loop's. */
typedef struct {
  int first, last;
  bool is_loop; /* then an edge to `first` leaves too */
  Edges waiting, leaving;
} Region;

static bool holds(const Region *region, int pc) {
  return pc >= region->first + region->is_loop && pc <= region->last;
}

static void route(Compiler *c, Region *region, const Edges *edges) {
  ARRAY_EACH (edge, edges)
    APPEND(c->space, holds(region, edge->pc) ? &region->waiting : &region->leaving, *edge);
}

static int lowest_waiting(const Region *region) {
  int lowest = PC_RETURN;
  ARRAY_EACH (edge, &region->waiting)
    lowest = MIN(lowest, edge->pc);
  return lowest;
}

/* Runs on until the lanes branch, or meet others, or come to a loop. */
static void trace_straight(Frame *frame, Region *region, const Edge *start) {
  Compiler *c = frame->c;
  Edges leaving = {0};
  frame_enter(frame, start);
  frame->leaving = &leaving;

  int pc = start->pc;
  int others = lowest_waiting(region);
  while (c->path.lanes) {
    spend(c, 1);
    c->session->proto = frame->proto;
    c->session->pc = pc;
    pc = trace_instruction(frame, pc);
    if (leaving.count || pc >= others || !holds(region, pc) || frame->proto->loop_ends[pc] >= 0)
      frame_jump(frame, c->ir->all, pc);
  }

  frame->leaving = NULL;
  route(c, region, &leaving);
}

static void trace_waiting(Frame *frame, Region *region) {
  while (region->waiting.count) {
    Edge edge = edges_take(frame, &region->waiting, lowest_waiting(region));
    if (frame->proto->loop_ends[edge.pc] < 0) {
      trace_straight(frame, region, &edge);
    } else {
      Edges leaving = trace_loop(frame, edge, frame->proto->loop_ends[edge.pc]);
      route(frame->c, region, &leaving);
    }
  }
}

Edges trace_round(Frame *frame, Edge start, int last) {
  Region region = {start.pc, last, true};
  int inner_end = frame->proto->inner_ends[start.pc];
  if (inner_end >= 0 && inner_end < last) {
    Edges leaving = trace_loop(frame, start, inner_end);
    route(frame->c, &region, &leaving);
  } else {
    trace_straight(frame, &region, &start);
  }
  trace_waiting(frame, &region);
  return region.leaving;
}

Values trace_function(Compiler *c, Object *function, Values arguments) {
  assert(function->proto);
  const Proto *proto = function->proto;
  const Proto *caller = c->session->proto;
  int call_pc = c->session->pc;

  Frame frame = {c, function, proto, values_from(arguments, proto->parameter_count),
                 NEW(c->space, const Value *, proto->register_count)};
  for (int i = 0; i < proto->register_count; i++)
    frame.registers[i] = value_of_kind(c, NIL);
  frame_close_scope(&frame, 0);
  for (int i = 0; i < proto->parameter_count; i++)
    frame_set(&frame, i, values_at(c, arguments, i));

  Region region = {0, proto->code_size - 1};
  APPEND(c->space, &region.waiting, frame_edge(&frame, 0));
  trace_waiting(&frame, &region);
  Edge returned = edges_take(&frame, &region.leaving, PC_RETURN);
  c->path = returned.path;

  /* The outermost function's last line stays, as the place of any fault in its results. */
  if (caller) {
    c->session->proto = caller;
    c->session->pc = call_pc;
  }
  return returned.results;
}
