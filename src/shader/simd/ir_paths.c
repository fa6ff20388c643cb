/* Masks, the tree of paths, and selection between them. */
#include "shader/simd/ir.h"

enum { FURTHEST_LOOK = 48, MOST_PIECES = 24 };

static bool are_opposite(Ref a, Ref b) {
  return (a->key.op == OP_NOT && a->key.in[0] == b) || (b->key.op == OP_NOT && b->key.in[0] == a);
}

static Ref commutative(Ir *ir, Op op, Ref a, Ref b) {
  return ir_node(ir, (NodeKey){op, TYPE_MASK, {a->id < b->id ? a : b, a->id < b->id ? b : a}});
}

Ref ir_not(Ir *ir, Ref mask) {
  if (!mask || mask == ir->all)
    return mask ? NULL : ir->all;
  return mask->key.op == OP_NOT ? mask->key.in[0]
                                : ir_node(ir, (NodeKey){OP_NOT, TYPE_MASK, {mask}});
}

Ref ir_and(Ir *ir, Ref a, Ref b) {
  if (!a || !b || are_opposite(a, b))
    return NULL;
  return a == ir->all || a == b ? b : b == ir->all ? a : commutative(ir, OP_AND, a, b);
}

Ref ir_or(Ir *ir, Ref a, Ref b) {
  if (!a || !b)
    return a ? a : b;
  if (a == ir->all || b == ir->all || are_opposite(a, b))
    return ir->all;
  return a == b ? a : commutative(ir, OP_OR, a, b);
}

static bool was_narrowed(Ref path, Ref condition, bool by_opposite) {
  for (int i = 0; path && i < FURTHEST_LOOK; path = path->wider, i++)
    if (path->key.op == OP_NARROW &&
        (by_opposite ? are_opposite(path->key.in[1], condition) : path->key.in[1] == condition))
      return true;
  return false;
}

bool path_implies(Ref path, Ref condition) {
  return was_narrowed(path, condition, false);
}
bool path_excludes(Ref path, Ref condition) {
  return was_narrowed(path, condition, true);
}

static Ref below(Ref path, Ref wider) {
  path->wider = wider;
  path->depth = wider->depth + 1;
  return path;
}

Ref ir_narrow(Ir *ir, Ref path, Ref condition) {
  if (!path || !condition || path_excludes(path, condition))
    return NULL;
  if (condition == ir->all || path_implies(path, condition))
    return path;
  return below(ir_node(ir, (NodeKey){OP_NARROW, TYPE_MASK, {path, condition}}), path);
}

static Ref at_depth(Ref path, int depth) {
  while (path->depth > depth)
    path = path->wider;
  return path;
}

Ref path_common(Ref a, Ref b) {
  a = at_depth(a, b->depth);
  b = at_depth(b, a->depth);
  while (a != b)
    a = a->wider, b = b->wider;
  return a;
}

Ref path_outside(Ref path, const Loop *loop) {
  while (path->loop && path->loop->depth > (loop ? loop->depth : 0))
    path = path->loop->entry;
  return path;
}

static bool are_halves(Ref a, Ref b) {
  return a->key.op == OP_NARROW && b->key.op == OP_NARROW && a->wider == b->wider &&
         are_opposite(a->key.in[1], b->key.in[1]);
}

typedef struct {
  Ref items[MOST_PIECES];
  int count;
} Pieces;

/* Two halves of a path become that path again, as after `if a and b then ... else ... end`. */
static bool add_piece(Pieces *pieces, Ref path, int nesting) {
  for (int i = 0; i < pieces->count; i++) {
    if (!are_halves(pieces->items[i], path))
      continue;
    pieces->items[i] = pieces->items[--pieces->count];
    return add_piece(pieces, path->wider, nesting);
  }
  if (path->key.op == OP_UNION)
    return nesting < MOST_PIECES && add_piece(pieces, path->key.in[0], nesting + 1) &&
           add_piece(pieces, path->key.in[1], nesting + 1);
  if (pieces->count == MOST_PIECES)
    return false;
  pieces->items[pieces->count++] = path;
  return true;
}

static Ref unite(Ir *ir, Ref a, Ref b) {
  return below(commutative(ir, OP_UNION, a, b), path_common(a, b));
}

Ref ir_union(Ir *ir, Ref a, Ref b) {
  if (are_halves(a, b))
    return a->wider;
  Pieces pieces = {0};
  bool is_one = add_piece(&pieces, a, 0) && add_piece(&pieces, b, 0) && pieces.count == 1;
  return is_one ? pieces.items[0] : unite(ir, a, b);
}

/* The condition that parted the paths serves better than either path, since it may vary less. */
Join join_of_paths(Ref first, Ref second) {
  int depth = path_common(first, second)->depth + 1;
  Ref a = at_depth(first, depth);
  Ref b = at_depth(second, depth);
  return (Join){are_halves(a, b) ? a->key.in[1] : first, {first, second}};
}

Join join_by_condition(Ir *ir, Ref path, Ref condition) {
  Join join = {condition,
               {ir_narrow(ir, path, condition), ir_narrow(ir, path, ir_not(ir, condition))}};
  if (!join.paths[0] || !join.paths[1])
    join.condition = join.paths[0] ? ir->all : NULL;
  return join;
}

static Ref selection(Ir *ir, Op op, const Join *join, Ref first, Ref second) {
  bool is_swapped = join->condition->key.op == OP_NOT;
  NodeKey key = {op,
                 first->key.type,
                 {is_swapped ? second : first, is_swapped ? first : second,
                  is_swapped ? join->condition->key.in[0] : join->condition}};
  const Loop *loop = NULL;
  for (int i = 0; i < 3; i++)
    if (key.in[i]->loop && (!loop || key.in[i]->loop->depth > loop->depth))
      loop = key.in[i]->loop;
  for (int i = 0; i < 2; i++)
    key.paths[i] = path_outside(join->paths[i ^ is_swapped], loop);

  const NodeKey *test = &key.in[2]->key;
  if (op == OP_SELECT && (test->op == OP_LT || test->op == OP_ILT)) {
    if (key.in[0] == test->in[0] && key.in[1] == test->in[1])
      return ir_binary(ir, test->op == OP_LT ? OP_MIN : OP_IMIN, key.in[1], key.in[0]);
    if (key.in[0] == test->in[1] && key.in[1] == test->in[0])
      return ir_binary(ir, test->op == OP_LT ? OP_MAX : OP_IMAX, key.in[1], key.in[0]);
  }
  return ir_node(ir, key);
}

/* A value that is missing on one side does not matter there. */
Ref ir_select(Ir *ir, const Join *join, Ref first, Ref second) {
  if (!first || !second || first == second)
    return first ? first : second;
  if (!join->condition || join->condition == ir->all)
    return join->condition ? first : second;
  return selection(ir, OP_SELECT, join, first, second);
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
  return selection(ir, OP_SELECT_MASK, join, ir_solid(ir, first), ir_solid(ir, second));
}
