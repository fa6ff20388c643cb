/* Decides, round by round, whether to go on unrolling a loop. Unrolled rounds fold constants and
 * index tables by them; a real loop is smaller, and stops when its last lane does. The first round
 * is always unrolled, which settles the types of variables such as `local sum = 0`. */
#include "shader/compiler/loops.h"

#include "shader/compiler/frame.h"
#include "shader/compiler/instructions.h"
#include "shader/compiler/numeric_for.h"
#include "shader/compiler/real_loops.h"
#include "shader/compiler/trace.h"
#include "shader/compiler/value_cases.h"

/* The most that is unrolled of one loop. */
enum {
  UNROLLED_NODES = 12000, /* bounds the size of the program */
  UNROLLED_ROUNDS = 2048, /* bounds the time for rounds that fold away to nothing */
  ROUNDS_WITH_EXITS = 8,  /* if lanes may leave early, a real loop saves the rounds after that */
};

typedef struct {
  size_t nodes, nodes_in_round;
  int rounds;
  bool had_exits; /* in the last round */
} Progress;

static bool is_worth_unrolling(Frame *frame, const Edge *start, Instruction last,
                               Progress progress) {
  if (progress.nodes > UNROLLED_NODES || progress.rounds > UNROLLED_ROUNDS)
    return false;

  frame_enter(frame, start);
  if (last.opcode == BC_TFORLOOP) {
    Constant control;
    return value_as_constant(frame_get(frame, last.a + EACH_CONTROL), &control);
  }

  int64_t left = last.opcode == BC_FORLOOP ? for_rounds_left(frame, last.a) : -1;
  if (left < 0)
    return !progress.had_exits;
  int most_rounds = progress.had_exits ? ROUNDS_WITH_EXITS : UNROLLED_ROUNDS;
  return left <= most_rounds &&
         progress.nodes + (size_t)left * progress.nodes_in_round <= UNROLLED_NODES;
}

static bool has_failed_before(const Session *session, LoopName name) {
  for (int i = 0; i < session->unrolled_count; i++) {
    LoopName other = session->unrolled[i];
    if (other.first_line == name.first_line && other.code_size == name.code_size &&
        other.first == name.first && other.last == name.last)
      return true;
  }
  return false;
}

static void add_edges(Compiler *c, Edges *edges, const Edges *more) {
  ARRAY_EACH (edge, more)
    APPEND(c->space, edges, *edge);
}

Edges trace_loop(Frame *frame, Edge start, int last) {
  Compiler *c = frame->c;
  Session *session = c->session;
  LoopName name = {frame->proto->first_line, frame->proto->code_size, start.pc, last};
  Edges exits = {0};
  Progress progress = {0};

  for (;;) {
    size_t nodes_before = c->ir->nodes.count;
    Edge before = start;
    Edges leaving = trace_round(frame, start, last);
    start = edges_take(frame, &leaving, start.pc);
    add_edges(c, &exits, &leaving);
    if (!start.path.lanes)
      return exits;

    size_t nodes = c->ir->nodes.count - nodes_before;
    progress = (Progress){progress.nodes + nodes, nodes, progress.rounds + 1, leaving.count > 0};
    if (has_failed_before(session, name))
      continue;
    if (is_worth_unrolling(frame, &start, proto_instruction(frame->proto, last), progress))
      continue;

    session->suspect = name;
    session->has_suspect = true;
    leaving = trace_real_loop(frame, &before, &start, last);
    session->suspect = name; /* a loop within it may have taken its place */
    add_edges(c, &exits, &leaving);
    return exits;
  }
}
