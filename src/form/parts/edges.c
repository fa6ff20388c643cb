/* Judges the piece's curves, and then lets a correction make a part of the paint at its point. */
#include "form/parts/edges.h"

#include "form/parts/edge_judge.h"
#include "form/parts/edge_strokes.h"

#include <stdlib.h>

/* Plain paint stops a little short of where its area ends. */
enum { BOUNDS_SLACK = 3 };

/* What the corrections say of one region. */
typedef struct {
  int group; /* from 1: the regions of one corrected part; 0 is the rest */
  float depth;
  bool joins;
} Claim;

static bool gives_form(const PartCorrection *correction) {
  return correction->shape != PART_AUTO || correction->joining != JOIN_AUTO ||
         correction->has_tilt || correction->has_depth || correction->has_roundness ||
         correction->bevel > 0;
}

static bool lies_within(Rectangle inner, Rectangle outer) {
  return rectangle_area(rectangle_overlap(inner, rectangle_grown(outer, BOUNDS_SLACK))) ==
         rectangle_area(inner);
}

static float strongest_cut(const Curves *curves, const Curve *curve) {
  float cut = 0;
  for (size_t i = 0; i < curve->count; i++)
    cut = MAX(cut, curves->cracks.items[curve->first + i].cut);
  return cut;
}

/* A part takes its own shading with it, and what is painted on it, as a wall does its windows. */
static void claim_paint(const EdgeGraph *graph, const Regions *regions, uint32_t region,
                        Claim *claims) {
  const Component *areas = regions->areas.items.items;
  for (bool has_grown = true; has_grown;) {
    has_grown = false;
    for (size_t i = 0; i < graph->curves.curves.count; i++) {
      const CurveFacts *facts = &graph->facts[i];
      Side own = claims[facts->regions[LEFT]].group == claims[region].group ? LEFT : RIGHT;
      uint32_t other = facts->regions[!own];
      if (!other || claims[other].group ||
          claims[facts->regions[own]].group != claims[region].group)
        continue;
      if (strongest_cut(&graph->curves, &graph->curves.curves.items[i]) >= 1)
        continue;

      bool is_shading = facts->inked < 0.5F && areas[other].area < areas[region].area &&
                        colours_are_kin(regions->colours[region], regions->colours[other]);
      if (is_shading || lies_within(areas[other].bounds, areas[region].bounds)) {
        claims[other] = claims[region];
        has_grown = true;
      }
    }
  }
}

static void cut_between_claims(EdgeGraph *graph, const Regions *regions, size_t index,
                               const Claim *claims) {
  const CurveFacts *facts = &graph->facts[index];
  const Curve *curve = &graph->curves.curves.items[index];
  Claim left = claims[facts->regions[LEFT]];
  Claim right = claims[facts->regions[RIGHT]];
  if (facts_are_of_outline(facts) || left.group == right.group)
    return;
  bool joins = left.joins || right.joins;
  if (!joins && left.depth == right.depth && strongest_cut(&graph->curves, curve) >= 1)
    return;

  const Component *areas = regions->areas.items.items;
  bool is_left_in_front = left.group != 0;
  if (left.depth != right.depth)
    is_left_in_front = left.depth > right.depth;
  else if (left.group && right.group)
    is_left_in_front = areas[facts->regions[LEFT]].area < areas[facts->regions[RIGHT]].area;

  for (size_t i = 0; i < curve->count; i++) {
    Crack *crack = &graph->curves.cracks.items[curve->first + i];
    crack->cut = !joins;
    crack->turning[LEFT] = !joins && is_left_in_front;
    crack->turning[RIGHT] = !joins && !is_left_in_front;
  }
}

static bool correct_regions(EdgeGraph *graph, const Regions *regions, const Pieces *pieces,
                            PieceNumber number, const Corrections *corrections, Error *error) {
  size_t count = regions->areas.items.count;
  Claim *claims = calloc(count, sizeof *claims);
  if (!claims)
    return fail_memory(error);

  Rectangle place = pieces->items.items[number - 1].place;
  ARRAY_EACH (correction, &corrections->parts) {
    if (correction->layer || !gives_form(correction) ||
        !correction_names_piece(correction, pieces, number))
      continue;
    uint32_t region =
        regions->areas
            .numbers[rectangle_index(place, (int)correction->at.x, (int)correction->at.y)];
    Claim *claim = &claims[region];
    claim->group = (int)region;
    claim->joins |= correction->shape == PART_PAINT || correction->joining == JOIN_ALWAYS;
    if (correction->has_depth)
      claim->depth = correction->depth;
  }

  for (uint32_t region = 1; region < count; region++) {
    if (claims[region].group == (int)region && !claims[region].joins)
      claim_paint(graph, regions, region, claims);
  }
  for (size_t i = 0; i < graph->curves.curves.count; i++)
    cut_between_claims(graph, regions, i, claims);
  free(claims);
  return true;
}

static bool read_edges(EdgeGraph *graph, const Regions *regions, const Pieces *pieces,
                       PieceNumber number, const Corrections *corrections, Error *error) {
  const Piece *piece = &pieces->items.items[number - 1];
  if (!edge_graph_make(graph, piece, regions, error))
    return false;
  if (!edges_judge(graph, piece, regions, error))
    return false;
  if (!corrections->parts.count)
    return true;
  return correct_regions(graph, regions, pieces, number, corrections, error);
}

bool edges_find(Curves *edges, const Pieces *pieces, PieceNumber number, const Curves *outline,
                const Corrections *corrections, Error *error) {
  const Piece *piece = &pieces->items.items[number - 1];
  EdgeGraph graph = {0};
  Regions regions = {.is_blank = true};
  bool ok = piece->rides || regions_find(&regions, piece, error);
  if (ok && !regions.is_blank)
    ok = read_edges(&graph, &regions, pieces, number, corrections, error);
  regions_free(&regions);
  *edges = graph.curves;
  free(graph.facts);

  if (!ok)
    return false;
  return edges_take_strokes(edges, pieces, number, outline, error);
}
