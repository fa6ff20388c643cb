/* Sorts each junction's arms by direction, and reads the wedges between them. */
#include "form/parts/junctions.h"

#include <stdlib.h>

enum { MOST_ARMS = 8 }; /* a busier junction says nothing */

/* A curve's direction is taken over this much of the piece's size, or so many cracks. */
static const float reach_in_sizes = 0.045F;
static const float least_reach = 6;
/* Lines that cross seldom do so at one point. */
static const float within_in_widths = 0.9F;
static const float least_within = 3; /* pixels */

/* All in degrees. */
static const float straight_within = 45; /* an edge that bends less runs on */
static const float no_notch = 168;
static const float full_notch = 138;
static const float widest_graze = 42; /* an edge may leave a smooth outline, but only so gently */
static const float full_graze = 22;
static const float crossed_over = 330; /* no outside is wider: the sides of a slit have crossed */
static const float telling_difference = 70; /* between the wedges on an edge's two sides */

typedef struct {
  uint32_t corner;
  int arm;
  int junction;
} End;

static int by_corner(const void *a, const void *b) {
  const End *first = a;
  const End *second = b;
  if (first->corner != second->corner)
    return first->corner < second->corner ? -1 : 1;
  return first->arm - second->arm;
}

static int by_junction(const void *a, const void *b) {
  const End *first = a;
  const End *second = b;
  return first->junction != second->junction ? first->junction - second->junction
                                             : first->arm - second->arm;
}

static int root_of(Arm *arms, int arm) {
  while (arms[arm].junction != arm) {
    arms[arm].junction = arms[arms[arm].junction].junction;
    arm = arms[arm].junction;
  }
  return arm;
}

static void unite(Arm *arms, int a, int b) {
  a = root_of(arms, a);
  b = root_of(arms, b);
  arms[MAX(a, b)].junction = MIN(a, b);
}

/* Leaves the ends sorted by junction. */
static void gather(Junctions *junctions, const EdgeGraph *graph, End *ends, int count) {
  Arm *arms = junctions->arms;
  for (int i = 0; i < count; i++) {
    arms[i] = (Arm){i, NO_ARM, NO_ARM};
    ends[i] = (End){graph->curves.curves.items[i / 2].ends[i % 2], i};
  }
  qsort(ends, (size_t)count, sizeof *ends, by_corner);
  for (int i = 1; i < count; i++) {
    if (ends[i].corner == ends[i - 1].corner)
      unite(arms, ends[i].arm, ends[i - 1].arm);
  }

  for (int i = 0; i < count; i += 2) {
    const CurveFacts *facts = &graph->facts[i / 2];
    bool has_tip = facts->has_tip[0] || facts->has_tip[1];
    junctions->is_within[i / 2] =
        !has_tip && facts->length <= MAX(within_in_widths * facts->width, least_within);
    if (junctions->is_within[i / 2])
      unite(arms, i, i + 1);
  }

  for (int i = 0; i < count; i++) {
    ends[i].junction = root_of(arms, ends[i].arm);
    arms[ends[i].arm].junction = ends[i].junction;
  }
  qsort(ends, (size_t)count, sizeof *ends, by_junction);
}

typedef struct {
  int arm;
  float angle; /* in degrees, rising to the left */
  bool is_outline;
} Spoke;

/* A line is bent where it joins another, so its first stretch is passed over. */
static Spoke spoke_of(const EdgeGraph *graph, int arm, float size) {
  const Curve *curve = &graph->curves.curves.items[arm / 2];
  const CurveFacts *facts = &graph->facts[arm / 2];
  size_t near = MIN((size_t)(facts->inked * facts->width) + 1, curve->count / 3);
  size_t far = MIN(near + (size_t)MAX(reach_in_sizes * size, least_reach), curve->count - 1);
  if (arm % 2) {
    near = curve->count - 1 - near;
    far = curve->count - 1 - far;
  }
  const Crack *cracks = graph->curves.cracks.items + curve->first;
  Point way = point_subtract(cracks[far].at, cracks[near].at);
  return (Spoke){arm, point_turn((Point){1, 0}, way) * (float)(180 / M_PI),
                 facts_are_of_outline(facts)};
}

/* From one spoke, leftward, to another. */
static float wedge(const Spoke *from, const Spoke *to) {
  float angle = to->angle - from->angle;
  return angle < 0 ? angle + 360 : angle;
}

/* `left` and `right` are the wedges beside the spoke, as it leaves the junction. */
static float leaning_of(const Spoke *spoke, float left, float right) {
  float leaning = CLAMP((left - right) / telling_difference, -1, 1);
  return spoke->arm % 2 ? -leaning : leaning;
}

/* Whether the wedge to the left of this spoke, as it leaves, is outside the piece. */
static bool has_outside_to_left(const EdgeGraph *graph, const Spoke *spoke) {
  return spoke->is_outline && !graph->facts[spoke->arm / 2].regions[spoke->arm % 2 ? RIGHT : LEFT];
}

static void read_at_outline(Arm *arms, const EdgeGraph *graph, const Spoke *spokes, int count) {
  const Spoke *before_outside = NULL;
  const Spoke *after_outside = NULL;
  for (int i = 0; i < count; i++) {
    if (has_outside_to_left(graph, &spokes[i]))
      before_outside = &spokes[i];
    else if (spokes[i].is_outline)
      after_outside = &spokes[i];
  }

  for (int i = 0; i < count; i++) {
    Arm *arm = &arms[spokes[i].arm];
    arm->meets_outline = true;
    if (spokes[i].is_outline || !before_outside || !after_outside)
      continue;

    /* Measured from the middle of the inside, since a grazing edge may seem to point outside. */
    float outside = wedge(before_outside, after_outside);
    if (outside > crossed_over)
      outside = 0;
    float inside = 360 - outside;
    float right = fmodf(wedge(after_outside, &spokes[i]) + outside / 2, 360) - outside / 2;
    float left = inside - right;
    float notched = ramp(outside, no_notch, full_notch);
    float grazes = ramp(MIN(left, right), widest_graze, full_graze);
    arm->notch = MAX(2 * notched - 1, grazes - 1);
    arm->leaning = leaning_of(&spokes[i], left, right) * MAX(notched, grazes);
  }
}

static void read_within(Arm *arms, const Spoke *spokes, int count) {
  const Spoke *bar[2] = {NULL, NULL};
  float least_bend = straight_within;
  for (int i = 0; i < count; i++) {
    for (int k = i + 1; k < count; k++) {
      float bend = fabsf(wedge(&spokes[i], &spokes[k]) - 180);
      if (bend < least_bend) {
        least_bend = bend;
        bar[0] = &spokes[i];
        bar[1] = &spokes[k];
      }
    }
  }
  if (!bar[0])
    return;

  arms[bar[0]->arm].next = bar[1]->arm;
  arms[bar[1]->arm].next = bar[0]->arm;
  float stems_to_left = 0;
  for (const Spoke *stem = spokes; stem < spokes + count; stem++) {
    if (stem == bar[0] || stem == bar[1])
      continue;
    arms[stem->arm].stops_at = bar[0]->arm;
    stems_to_left += wedge(bar[0], stem) < wedge(bar[0], bar[1]) ? 1 : -1;
  }

  /* The side without a stem is in front. */
  float sureness = ramp(least_bend, 1.3F * straight_within, straight_within / 3);
  float leaning = -CLAMP(stems_to_left, -1, 1) * sureness;
  arms[bar[0]->arm].leaning = bar[0]->arm % 2 ? -leaning : leaning;
}

static void read_junction(Junctions *junctions, const EdgeGraph *graph, const End *ends, int count,
                          float size) {
  Spoke spokes[MOST_ARMS];
  int spoke_count = 0;
  bool has_outline = false;
  for (int i = 0; i < count; i++) {
    int curve = ends[i].arm / 2;
    if (graph->curves.curves.items[curve].is_loop || graph->facts[curve].has_tip[ends[i].arm % 2])
      junctions->arms[ends[i].arm].junction = NO_ARM;
    has_outline |= facts_are_of_outline(&graph->facts[curve]);
    if (junctions->is_within[curve] || junctions->arms[ends[i].arm].junction == NO_ARM)
      continue;
    if (spoke_count == MOST_ARMS)
      return;
    spokes[spoke_count++] = spoke_of(graph, ends[i].arm, size);
  }

  if (has_outline)
    read_at_outline(junctions->arms, graph, spokes, spoke_count);
  else
    read_within(junctions->arms, spokes, spoke_count);
}

bool junctions_read(Junctions *junctions, const EdgeGraph *graph, float size, Error *error) {
  int count = 2 * (int)graph->curves.curves.count;
  junctions->arms = calloc((size_t)count + 1, sizeof *junctions->arms);
  junctions->is_within = calloc((size_t)count / 2 + 1, sizeof *junctions->is_within);
  End *ends = calloc((size_t)count + 1, sizeof *ends);
  if (!junctions->arms || !junctions->is_within || !ends) {
    free(ends);
    return fail_memory(error);
  }

  gather(junctions, graph, ends, count);
  for (int first = 0; first < count;) {
    int end = first + 1;
    while (end < count && ends[end].junction == ends[first].junction)
      end++;
    read_junction(junctions, graph, ends + first, end - first, size);
    first = end;
  }
  free(ends);
  return true;
}

void junctions_free(Junctions *junctions) {
  free(junctions->arms);
  free(junctions->is_within);
}
