/* Curves that run on through junctions are chained into contours, and each contour is judged whole.
 */
#include "form/parts/edge_judge.h"

#include "form/parts/junctions.h"
#include "form/parts/mound.h"

#include <stdlib.h>

enum { SPREADING_ROUNDS = 4 }; /* of strength, from an edge to the one that it stops at */

/* Lengths, in sizes of the piece, from which a line that meets no edge starts to count, and at
 * which it has all the strength that it can. A mouth or a button stays faint. */
typedef struct {
  float shortest, longest, strength;
} Floating;

static const Floating floating_stroke = {0.1F, 0.7F, 0.75F};
static const Floating floating_loop = {0.7F, 1.4F, 0.4F};
static const float branch_strength = 0.9F; /* of a stroke that leaves an edge, and ends in a tip */

/* Evidence for a border of paint, where a full notch is 1. */
static const float enough_evidence = 0.5F;
static const float evidence_of_hiding = 0.8F;
static const float doubt_of_shading = 0.6F;
static const float plainly_smooth = -0.6F; /* an end with less of a notch rules it out */

/* What each sign counts toward a side's being in front. A stroke that ends in the open mostly bends
 * round its thing, as a chin does; between two junctions it may bend either way. */
static const float weight_of_junctions = 0.7F;
static const float weight_of_downhill = 1.5F;
static const float weight_of_area = 0.2F;
static const float weight_of_free_bend = 0.3F; /* for each radian */
static const float weight_of_held_bend = 0.075F;
static const float most_bend = 3;
/* A side turns away fully when the signs come to the first, and not at all at the second. */
static const float surely_in_front = 0.4F;
static const float surely_behind = -1;

/* A contour's length over the distance between its ends. Half a circle is still open. */
static const float open_detour = 1.8F;
static const float enclosing_detour = 2.8F;
static const float weight_of_enclosure = 0.6F; /* for each radian */

/* A stroke fades over this much of the piece's size, or of its own length. */
static const float fading_in_sizes = 0.11F;
static const float fading_in_lengths = 0.6F;

typedef struct {
  int ends[2]; /* its first and last arms; NO_ARM if it is closed */
  float length;
  float inked, kin; /* the length that is a drawn line, and that parts two shades of one paint */
  float turned;     /* leftward, in radians */

  /* Each of these is above 0 where it speaks for the left side's being in front. */
  float leaning, downhill, larger;

  float enclosure; /* from 0 to 1, how nearly it closes round one side, as round an arm on a body */
  bool is_free;    /* it has a tip, or is closed */
  int hidden;      /* how many edges of things stop at it */
  float strength;  /* 0 for paint, and 1 for a sure edge */
} Contour;

/* Where a curve lies in its contour. */
typedef struct {
  int contour; /* from 1; 0 is none */
  bool is_reversed;
  float start; /* the length before it */
} Membership;

typedef struct {
  EdgeGraph *graph;
  const Regions *regions;
  float size;
  Junctions junctions;
  Mound mound;
  Membership *members;
  Contour *contours;
  int contour_count;
} Judge;

static void measure_shape(const Judge *judge, int index, float sense, Contour *contour) {
  const Curve *curve = &judge->graph->curves.curves.items[index];
  const Crack *cracks = judge->graph->curves.cracks.items + curve->first;
  const CurveFacts *facts = &judge->graph->facts[index];

  /* Its two ends are bent by what they join. */
  size_t skipped = MIN((size_t)facts->width, curve->count / 4);
  for (size_t i = skipped + 1; i < curve->count - skipped; i++)
    contour->turned += sense * point_turn(cracks[i - 1].leftward, cracks[i].leftward);

  float step = facts->length / (float)curve->count;
  for (size_t i = 0; i < curve->count; i++) {
    Point downhill = mound_downhill(&judge->mound, cracks[i].at);
    contour->downhill += sense * step * point_dot(downhill, crack_outward(&cracks[i], LEFT));
  }
}

/* The curve is entered by this arm. */
static void add_curve(Judge *judge, int arm, Contour *contour) {
  int index = arm / 2;
  const CurveFacts *facts = &judge->graph->facts[index];
  float sense = arm % 2 ? -1 : 1;
  judge->members[index] = (Membership){judge->contour_count, arm % 2, contour->length};
  contour->length += facts->length;
  contour->inked += facts->length * facts->inked;
  contour->leaning +=
      sense * (judge->junctions.arms[arm].leaning + judge->junctions.arms[arm ^ 1].leaning);
  measure_shape(judge, index, sense, contour);

  const Rgba *colours = judge->regions->colours;
  if (colours_are_kin(colours[facts->regions[LEFT]], colours[facts->regions[RIGHT]]))
    contour->kin += facts->length;
  const Component *areas = judge->regions->areas.items.items;
  float left = (float)areas[facts->regions[LEFT]].area;
  float right = (float)areas[facts->regions[RIGHT]].area;
  contour->larger += sense * facts->length * (left - right) / (left + right);
}

static Point end_of(const Judge *judge, int arm) {
  const Curves *curves = &judge->graph->curves;
  return pixel_centre(curves->curves.items[arm / 2].ends[arm % 2], judge->regions->ink.width);
}

static void chain_from(Judge *judge, int first, bool is_closed) {
  Contour *contour = &judge->contours[++judge->contour_count];
  int last = first;
  for (int arm = first; arm != NO_ARM && !judge->members[arm / 2].contour;) {
    add_curve(judge, arm, contour);
    last = arm ^ 1;
    arm = judge->junctions.arms[last].next;
  }
  float opening = point_length(point_subtract(end_of(judge, first), end_of(judge, last)));
  contour->enclosure = ramp(contour->length / MAX(opening, 1), open_detour, enclosing_detour);
  contour->ends[0] = is_closed ? NO_ARM : first;
  contour->ends[1] = is_closed ? NO_ARM : last;
}

static bool awaits_contour(const Judge *judge, int curve) {
  return !judge->members[curve].contour && !judge->junctions.is_within[curve] &&
         !facts_are_of_outline(&judge->graph->facts[curve]);
}

static void chain_contours(Judge *judge) {
  int arm_count = 2 * (int)judge->graph->curves.curves.count;
  for (int arm = 0; arm < arm_count; arm++) {
    bool is_loop = judge->graph->curves.curves.items[arm / 2].is_loop;
    if (awaits_contour(judge, arm / 2) && !is_loop && judge->junctions.arms[arm].next == NO_ARM)
      chain_from(judge, arm, false);
  }
  for (int arm = 0; arm < arm_count; arm += 2) {
    if (awaits_contour(judge, arm / 2))
      chain_from(judge, arm, true);
  }
}

/* What a contour's two ends say. */
typedef struct {
  float notches[2];
  int tips;
  int on_outline;
  float held; /* the strength of the strongest edge that it stops at */
} Ends;

static Ends ends_of(const Judge *judge, const Contour *contour) {
  Ends ends = {0};
  for (int i = 0; i < 2 && contour->ends[i] != NO_ARM; i++) {
    const Arm *arm = &judge->junctions.arms[contour->ends[i]];
    ends.notches[i] = arm->notch;
    ends.tips += arm->junction == NO_ARM;
    ends.on_outline += arm->meets_outline;
    if (arm->stops_at != NO_ARM)
      ends.held =
          MAX(ends.held, judge->contours[judge->members[arm->stops_at / 2].contour].strength);
  }
  return ends;
}

static float strength_of_floating(Floating kind, float length) {
  return kind.strength * ramp(length, kind.shortest, kind.longest);
}

/* A drawn line is an edge, unless it crosses a smooth outline as a stripe does, or floats. */
static float strength_of_line(const Judge *judge, const Contour *contour, Ends ends) {
  float length = contour->length / judge->size;
  float notches = ends.notches[0] + ends.notches[1];
  if (ends.on_outline)
    return MAX(ramp(notches + (float)contour->hidden, -1, 0), ends.tips ? 0 : contour->enclosure);
  if (contour->hidden)
    return 1;
  if (contour->ends[0] == NO_ARM)
    return strength_of_floating(floating_loop, length);

  float floating = strength_of_floating(floating_stroke, length);
  return MAX(floating, ends.held * (ends.tips ? branch_strength : 1));
}

/* A border of paint is an edge only if it leaves a notch, or hides an edge. */
static float strength_of_border(const Contour *contour, Ends ends) {
  if (MIN(ends.notches[0], ends.notches[1]) < plainly_smooth)
    return 0;
  float evidence = MAX(ends.notches[0], 0) + MAX(ends.notches[1], 0) +
                   evidence_of_hiding * (float)contour->hidden;
  /* A painted shadow often starts in a notch, but a thing has two ends. */
  if (contour->kin > contour->length / 2 && ends.on_outline == 2)
    evidence -= doubt_of_shading;
  return evidence > enough_evidence;
}

static void count_hidden(Judge *judge) {
  for (int i = 1; i <= judge->contour_count; i++)
    judge->contours[i].hidden = 0;
  for (int i = 1; i <= judge->contour_count; i++) {
    const Contour *contour = &judge->contours[i];
    for (int end = 0; contour->strength >= 1 && end < 2 && contour->ends[end] != NO_ARM; end++) {
      int bar = judge->junctions.arms[contour->ends[end]].stops_at;
      int hiding = bar == NO_ARM ? i : judge->members[bar / 2].contour;
      judge->contours[hiding].hidden += hiding != i;
    }
  }
}

static void weigh_contours(Judge *judge) {
  for (int round = 0; round < SPREADING_ROUNDS; round++) {
    for (int i = 1; i <= judge->contour_count; i++) {
      Contour *contour = &judge->contours[i];
      Ends ends = ends_of(judge, contour);
      contour->is_free = ends.tips || contour->ends[0] == NO_ARM;
      bool is_line = contour->inked > contour->length / 2;
      contour->strength =
          is_line ? strength_of_line(judge, contour, ends) : strength_of_border(contour, ends);
    }
    count_hidden(judge);
  }
}

/* Above 0 if the left is in front. */
static float front_of(const Contour *contour) {
  float bend = CLAMP(contour->turned, -most_bend, most_bend);
  float weight_of_bend = contour->is_free ? weight_of_free_bend : weight_of_held_bend;
  weight_of_bend += weight_of_enclosure * contour->enclosure;
  float along_it = weight_of_downhill * contour->downhill + weight_of_area * contour->larger;
  return weight_of_junctions * contour->leaning + weight_of_bend * bend +
         along_it / contour->length;
}

float edge_fading(float from_tip, float length, float size) {
  float part = ramp(from_tip, 0, MIN(fading_in_sizes * size, fading_in_lengths * length));
  return part * part * (3 - 2 * part);
}

static void cut_curve(const Judge *judge, size_t index) {
  Membership member = judge->members[index];
  const Contour *contour = &judge->contours[member.contour];
  const Curve *curve = &judge->graph->curves.curves.items[index];
  Crack *cracks = judge->graph->curves.cracks.items + curve->first;
  float front = member.is_reversed ? -front_of(contour) : front_of(contour);
  bool has_tip[2];
  for (int end = 0; end < 2; end++)
    has_tip[end] = contour->ends[end] != NO_ARM &&
                   judge->junctions.arms[contour->ends[end]].junction == NO_ARM;

  for (size_t i = 0; i < curve->count; i++) {
    float part = ((float)i + 0.5F) / (float)curve->count;
    float along =
        member.start + judge->graph->facts[index].length * (member.is_reversed ? 1 - part : part);
    float cut = contour->strength;
    if (has_tip[0])
      cut *= edge_fading(along, contour->length, judge->size);
    if (has_tip[1])
      cut *= edge_fading(contour->length - along, contour->length, judge->size);

    /* Where it is not sure, both sides turn away a little, as at a crease. */
    cracks[i].cut = cut;
    cracks[i].enclosure = contour->enclosure;
    cracks[i].turning[LEFT] = cut * ramp(front, surely_behind, surely_in_front);
    cracks[i].turning[RIGHT] = cut * ramp(-front, surely_behind, surely_in_front);
  }
}

/* What lies within a junction must not let the surface leak through it. */
static bool seal_junctions(const Judge *judge, Error *error) {
  const Curves *curves = &judge->graph->curves;
  const Arm *arms = judge->junctions.arms;
  float *cuts = calloc(2 * curves->curves.count + 1, sizeof *cuts);
  if (!cuts)
    return fail_memory(error);
  for (size_t arm = 0; arm < 2 * curves->curves.count; arm++) {
    int junction = arms[arm].junction;
    if (junction != NO_ARM)
      cuts[junction] =
          MAX(cuts[junction], judge->contours[judge->members[arm / 2].contour].strength);
  }

  for (size_t i = 0; i < curves->curves.count; i++) {
    const Curve *curve = &curves->curves.items[i];
    int junction = arms[2 * i].junction;
    if (!judge->junctions.is_within[i] || facts_are_of_outline(&judge->graph->facts[i]) ||
        junction == NO_ARM)
      continue;
    for (size_t k = 0; k < curve->count; k++)
      curves->cracks.items[curve->first + k].cut = cuts[junction];
  }
  free(cuts);
  return true;
}

static bool judge_all(Judge *judge, const Piece *piece, Error *error) {
  size_t count = judge->graph->curves.curves.count;
  judge->members = calloc(count + 1, sizeof *judge->members);
  judge->contours = calloc(count + 1, sizeof *judge->contours);
  if (!judge->members || !judge->contours)
    return fail_memory(error);
  if (!junctions_read(&judge->junctions, judge->graph, judge->size, error))
    return false;

  mound_raise(&judge->mound, piece);
  chain_contours(judge);
  weigh_contours(judge);
  for (size_t i = 0; i < count; i++) {
    if (judge->members[i].contour)
      cut_curve(judge, i);
  }
  return seal_junctions(judge, error);
}

bool edges_judge(EdgeGraph *graph, const Piece *piece, const Regions *regions, Error *error) {
  Judge judge = {graph, regions, piece_size(piece)};
  bool ok = judge_all(&judge, piece, error);
  junctions_free(&judge.junctions);
  free(judge.members);
  free(judge.contours);
  return ok;
}
