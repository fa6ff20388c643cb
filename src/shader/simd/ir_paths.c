/* Masks, the tree of paths, and selection between them. */
#include "shader/simd/ir.h"

#include <assert.h>

/* These keep each search short. Past them a simplification is missed, and no result changes. */
enum {
  FURTHEST_LOOK = 48, /* up the tree of paths, for a condition */
  MOST_PIECES = 24,   /* of a union that may turn out to be one path */
};

static bool are_opposite(Ref a, Ref b) {
  return (a->key.op == OP_NOT && a->key.in[0] == b) || (b->key.op == OP_NOT && b->key.in[0] == a);
}

static Ref commutative(Ir *ir, Op op, Ref a, Ref b) {
  Ref older = a->id < b->id ? a : b;
  Ref newer = a->id < b->id ? b : a;
  return ir_node(ir, (NodeKey){op, TYPE_MASK, {older, newer}});
}

Ref ir_not(Ir *ir, Ref mask) {
  if (!mask)
    return ir->all;
  if (mask == ir->all)
    return NULL;
  if (mask->key.op == OP_NOT)
    return mask->key.in[0];
  return ir_node(ir, (NodeKey){OP_NOT, TYPE_MASK, {mask}});
}

Ref ir_and(Ir *ir, Ref a, Ref b) {
  if (!a || !b || are_opposite(a, b))
    return NULL;
  if (a == ir->all || a == b)
    return b;
  if (b == ir->all)
    return a;
  return commutative(ir, OP_AND, a, b);
}

Ref ir_or(Ir *ir, Ref a, Ref b) {
  if (!a)
    return b;
  if (!b || a == b)
    return a;
  if (a == ir->all || b == ir->all || are_opposite(a, b))
    return ir->all;
  return commutative(ir, OP_OR, a, b);
}

static bool was_narrowed(Ref path, Ref condition, bool by_opposite) {
  for (int i = 0; path && i < FURTHEST_LOOK; i++) {
    if (path->key.op == OP_NARROW) {
      Ref used = path->key.in[1];
      bool matches = by_opposite ? are_opposite(used, condition) : used == condition;
      if (matches)
        return true;
    }
    path = path->wider;
  }
  return false;
}

bool path_implies(Ref path, Ref condition) {
  return was_narrowed(path, condition, false);
}

bool path_excludes(Ref path, Ref condition) {
  return was_narrowed(path, condition, true);
}

Ref path_attach(Ref path, Ref wider) {
  assert(is_mask(path) && is_mask(wider));
  assert(wider->wider || is_constant(wider));
  assert(wider->id < path->id);
  assert(!path->wider || path->wider == wider);

  path->wider = wider;
  path->depth = wider->depth + 1;
  return path;
}

Ref ir_narrow(Ir *ir, Ref path, Ref condition) {
  if (!path || !condition || path_excludes(path, condition))
    return NULL;
  if (condition == ir->all || path_implies(path, condition))
    return path;

  Ref narrowed = ir_node(ir, (NodeKey){OP_NARROW, TYPE_MASK, {path, condition}});
  return path_attach(narrowed, path);
}

static Ref at_depth(Ref path, int depth) {
  while (path->depth > depth)
    path = path->wider;
  return path;
}

Ref path_common(Ref a, Ref b) {
  a = at_depth(a, b->depth);
  b = at_depth(b, a->depth);
  while (a != b) {
    assert(a->wider && b->wider);
    a = a->wider;
    b = b->wider;
  }
  return a;
}

Ref path_outside(Ref path, const Loop *loop) {
  while (loop_depth(path->loop) > loop_depth(loop))
    path = path->loop->entry;
  return path;
}

/* Whether one path was split into these two by a condition and its opposite. */
static bool are_halves(Ref a, Ref b) {
  return a->key.op == OP_NARROW && b->key.op == OP_NARROW && a->wider == b->wider &&
         are_opposite(a->key.in[1], b->key.in[1]);
}

typedef struct {
  Ref items[MOST_PIECES];
  int count;
} Pieces;

/* Two halves of a path become that path again, as after `if a and b then ... else ... end`.
 * Returns false if there are too many pieces. */
static bool add_piece(Pieces *pieces, Ref path, int nesting) {
  for (int i = 0; i < pieces->count; i++) {
    if (!are_halves(pieces->items[i], path))
      continue;
    pieces->items[i] = pieces->items[--pieces->count];
    return add_piece(pieces, path->wider, nesting);
  }

  if (path->key.op == OP_UNION) {
    if (nesting >= MOST_PIECES)
      return false;
    if (!add_piece(pieces, path->key.in[0], nesting + 1))
      return false;
    return add_piece(pieces, path->key.in[1], nesting + 1);
  }

  if (pieces->count == MOST_PIECES)
    return false;
  pieces->items[pieces->count++] = path;
  return true;
}

/* The existing path that the two make up, or NULL if none is found. */
static Ref whole_of(Ref a, Ref b) {
  if (are_halves(a, b))
    return a->wider;

  Pieces pieces = {0};
  if (!add_piece(&pieces, a, 0))
    return NULL;
  if (!add_piece(&pieces, b, 0))
    return NULL;
  return pieces.count == 1 ? pieces.items[0] : NULL;
}

Ref ir_union(Ir *ir, Ref a, Ref b) {
  assert(a && b);
  Ref whole = whole_of(a, b);
  if (whole)
    return whole;
  return path_attach(commutative(ir, OP_UNION, a, b), path_common(a, b));
}

/* The condition that parted the paths serves better than either path, since it may vary less. */
Join join_of_paths(Ref first, Ref second) {
  int depth = path_common(first, second)->depth + 1;
  Ref a = at_depth(first, depth);
  Ref b = at_depth(second, depth);
  Ref condition = are_halves(a, b) ? a->key.in[1] : first;
  return (Join){condition, {first, second}};
}

Join join_by_condition(Ir *ir, Ref path, Ref condition) {
  Ref holds = ir_narrow(ir, path, condition);
  Ref fails = ir_narrow(ir, path, ir_not(ir, condition));

  Join join = {condition, {holds, fails}};
  if (!holds)
    join.condition = NULL;
  else if (!fails)
    join.condition = ir->all;
  return join;
}

static const Loop *innermost_loop(const NodeKey *key) {
  const Loop *loop = NULL;
  for (int i = 0; i < MOST_INPUTS && key->in[i]; i++)
    if (loop_depth(key->in[i]->loop) > loop_depth(loop))
      loop = key->in[i]->loop;
  return loop;
}

/* A selection between the two sides of its own `<` is a minimum or a maximum. NULL for others. */
static Ref as_extreme(Ir *ir, const NodeKey *selection) {
  const NodeKey *test = &selection->in[2]->key;
  if (selection->op != OP_SELECT || (test->op != OP_LT && test->op != OP_ILT))
    return NULL;

  /* `otherwise` goes first, since it is what a tie or NaN gives. */
  Ref then = selection->in[0];
  Ref otherwise = selection->in[1];
  if (then == test->in[0] && otherwise == test->in[1])
    return ir_binary(ir, test->op == OP_LT ? OP_MIN : OP_IMIN, otherwise, then);
  if (then == test->in[1] && otherwise == test->in[0])
    return ir_binary(ir, test->op == OP_LT ? OP_MAX : OP_IMAX, otherwise, then);
  return NULL;
}

static Ref make_selection(Ir *ir, Op op, const Join *join, Ref first, Ref second) {
  assert(join->condition && join->paths[0] && join->paths[1]);
  if (join->condition->key.op == OP_NOT) {
    Join swapped = {join->condition->key.in[0], {join->paths[1], join->paths[0]}};
    return make_selection(ir, op, &swapped, second, first);
  }

  NodeKey key = {op, first->key.type, {first, second, join->condition}};
  const Loop *loop = innermost_loop(&key);
  key.paths[0] = path_outside(join->paths[0], loop);
  key.paths[1] = path_outside(join->paths[1], loop);

  Ref extreme = as_extreme(ir, &key);
  if (extreme)
    return extreme;
  return ir_node(ir, key);
}

Ref ir_select(Ir *ir, const Join *join, Ref first, Ref second) {
  /* A value that is missing on one side does not matter there. */
  if (!first)
    return second;
  if (!second || first == second)
    return first;

  if (join->condition == ir->all)
    return first;
  if (!join->condition)
    return second;
  return make_selection(ir, OP_SELECT, join, first, second);
}

Ref ir_select_mask(Ir *ir, const Join *join, Ref first, Ref second) {
  Ref condition = join->condition;
  if (first == second || condition == ir->all)
    return first;
  if (!condition)
    return second;

  if (first == ir->all && !second)
    return condition;
  if (!first && second == ir->all)
    return ir_not(ir, condition);
  return make_selection(ir, OP_SELECT_MASK, join, ir_solid(ir, first), ir_solid(ir, second));
}
