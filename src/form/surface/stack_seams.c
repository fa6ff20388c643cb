/* Finds where a piece's outline lies over the pieces beneath it, and where it flows into them. */
#include "form/surface/stack.h"

#include "form/parts/edge_strokes.h"
#include "form/parts/piece_relations.h"

#include <stdlib.h>

enum { FLOW_REACH = 6 }; /* cracks to each side, over which an edge gives way to a seam */

static Seam seam_at(const Stack *stack, const Piece *piece, PieceNumber number,
                    const Crack *crack) {
  const Form *form = stack->form;
  Side side = outline_inside(crack);
  Pixel inner = piece_pixel(piece, crack->pixels[side]);
  Pixel outer = piece_pixel(piece, crack->pixels[!side]);
  PieceNumber beside = pieces_owner(stack->pieces, outer.x, outer.y);
  if (!beside || !stack->pieces->layers)
    return (Seam){0};
  size_t there = form_index(form, outer.x, outer.y);
  PieceNumber beneath = stack->top[there];
  if (!beneath)
    return (Seam){0};

  Vec3 normal = normal_unpack(form->normals[there]);
  Seam seam = {0, {(float)normal.x, (float)-normal.y}, form->heights ? form->heights[there] : 0};
  seam.is_over = beside < number && pieces_owner(stack->pieces, inner.x, inner.y) >= number;
  const Piece *under = &stack->pieces->items.items[beneath - 1];
  if (piece_covers(under, inner.x, inner.y))
    seam.flow = piece_flows_into(stack->pieces, piece, under, inner.x, inner.y);
  return seam;
}

/* A few cracks that chance to match are no seam, and a true one begins gently. */
static void ease_flow(Seam *seams, const Curve *curve, float *eased) {
  ptrdiff_t count = (ptrdiff_t)curve->count;
  for (ptrdiff_t i = 0; i < count; i++) {
    float sum = 0;
    for (ptrdiff_t k = i - FLOW_REACH; seams[i].flow > 0 && k <= i + FLOW_REACH; k++)
      sum += seams[curve->is_loop ? (k % count + count) % count : CLAMP(k, 0, count - 1)].flow;
    eased[i] = ramp(sum, FLOW_REACH, 2 * FLOW_REACH + 1);
  }
  for (ptrdiff_t i = 0; i < count; i++)
    seams[i].flow = eased[i];
}

/* Two rims that face each other over a short stretch only touch, as two grapes of one colour do. */
static void drop_chance_seams(Shell *shell) {
  float over = 0;
  float flowing = 0;
  float facing = 0;
  for (size_t i = 0; i < shell->outline.cracks.count; i++) {
    const Crack *crack = &shell->outline.cracks.items[i];
    Seam seam = shell->seams[i];
    over += seam.is_over;
    flowing += seam.flow;
    facing -= seam.flow * point_dot(seam.normal, crack_outward(crack, outline_inside(crack)));
  }

  /* The less of the rim it is, the less squarely they need face. */
  float share = flowing / MAX(over, 1);
  if (share >= 0.5F || facing <= share * flowing || shell->piece->joining == JOIN_ALWAYS)
    return;
  for (size_t i = 0; i < shell->outline.cracks.count; i++)
    shell->seams[i].flow = 0;
}

static void flow_where_erased(Shell *shell, const BoxedStrokes *strokes) {
  Point origin = {(float)shell->piece->place.left, (float)shell->piece->place.top};
  for (size_t i = 0; i < shell->outline.cracks.count; i++) {
    Seam *seam = &shell->seams[i];
    if (!seam->is_over)
      continue;
    Point at = point_add(origin, shell->outline.cracks.items[i].at);
    float erasure = strokes_erasure(strokes, at, piece_size(shell->piece));
    seam->flow = MAX(seam->flow, erasure);
  }
}

bool stack_find_seams(const Stack *stack, Shell *shell, PieceNumber number, Error *error) {
  size_t count = shell->outline.cracks.count;
  shell->seams = calloc(count + 1, sizeof *shell->seams);
  if (!shell->seams)
    return fail_memory(error);
  if (shell->piece->rides)
    return true;

  float *eased = calloc(count + 1, sizeof *eased);
  if (!eased)
    return fail_memory(error);
  for (size_t i = 0; i < count; i++)
    shell->seams[i] = seam_at(stack, shell->piece, number, &shell->outline.cracks.items[i]);
  drop_chance_seams(shell);
  ARRAY_EACH (curve, &shell->outline.curves)
    ease_flow(shell->seams + curve->first, curve, eased);
  free(eased);
  flow_where_erased(shell, &stack->pieces->strokes);
  return true;
}
