/* An error adds lanes to the redo mask. A fork narrows the path for each case, and joins after. */
#include "shader/compiler/flow.h"

#include "shader/compiler/heap.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>

/* The path is not narrowed: its failed lanes go on with rubbish, which costs nothing. */
void raise_if(Compiler *c, Ref condition) {
  Ref failing = ir_narrow(c->ir, c->path.lanes, condition);
  c->redo = ir_or(c->ir, c->redo, failing);
  if (failing == c->path.lanes)
    c->path.lanes = NULL;
}

void raise_here(Compiler *c) {
  raise_if(c, c->ir->all);
}

const Value *require_kinds(Compiler *c, const Value *value, unsigned kinds) {
  raise_if(c, value_is(c, value, ~kinds));
  return value_only(c, value, kinds);
}

Fork fork_begin(Compiler *c) {
  return (Fork){c, c->path};
}

bool fork_case(Fork *fork, Ref condition) {
  Compiler *c = fork->c;
  spend(c, 1);
  fork->condition = condition;
  c->path = (Path){ir_narrow(c->ir, fork->start.lanes, condition), fork->start.heap};
  return c->path.lanes != NULL;
}

void fork_yield(Fork *fork, Values results) {
  Compiler *c = fork->c;
  if (!c->path.lanes)
    return;

  if (fork->joined.lanes) {
    Join join = {fork->condition, {c->path.lanes, fork->joined.lanes}};
    results = values_join(c, &join, results, fork->results);
    c->path = (Path){ir_union(c->ir, c->path.lanes, fork->joined.lanes),
                     heap_join(c, &join, c->path.heap, fork->joined.heap)};
  }
  fork->joined = c->path;
  fork->results = results;
}

Values fork_end(Fork *fork) {
  fork->c->path = (Path){fork->joined.lanes ? fork->start.lanes : NULL, fork->joined.heap};
  return fork->results;
}

Values for_each_case(Compiler *c, BuiltinTracer handler, Values arguments, int variant, int index) {
  Cases cases;
  bool has_cases = value_cases(c, values_at(c, arguments, index), MOST_FORKS, &cases);
  if (!has_cases || cases.count > MOST_FORKS)
    refuse(c, "an argument that must be one of a few constants varies too much");

  Fork fork = fork_begin(c);
  for (size_t i = 0; i < cases.count; i++) {
    if (!fork_case(&fork, case_is(c, cases, i)))
      continue;
    assert(index < arguments.count);
    Values fixed = values_of(c, arguments.count, arguments.items);
    fixed.items[index] = value_of_constant(c, cases.items[i]);
    fork_yield(&fork, handler(c, fixed, variant));
  }
  return fork_end(&fork);
}
