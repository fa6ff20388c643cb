/* A line's middle is where the nearest paint lies one way for one pixel, and the other way for the
 * next: Hesselink and Roerdink's integer medial axis, 2008. Borders of paint come with it. */
#include "form/parts/edge_graph.h"

#include "base/parallel.h"

#include <stdlib.h>

enum {
  MOST_CURVES = 6000,
  PRUNING_ROUNDS = 2, /* a spur may hold spurs of its own */
  SIZE_PER_SIGMA = 200,
};

/* The paint on the two sides of a line is at least 120 degrees apart, as seen from its middle. */
static const float least_spread = 0.866F;
/* A stub that is shorter than either of these is a bump in a line, or a dot. */
static const float shortest_in_widths = 1.6F;
static const float shortest_in_sizes = 0.025F;
static const float least_sigma = 2;

typedef struct {
  const Piece *piece;
  const Regions *regions;
  Plane corners;
} Maker;

/* From the middle of a crack to the plain paint of each side. */
static void paint_ways(const Regions *regions, const Crack *crack, Point ways[2]) {
  int width = regions->ink.width;
  Point across = point_subtract(pixel_centre(crack->pixels[LEFT], width),
                                pixel_centre(crack->pixels[RIGHT], width));
  for (Side side = LEFT; side <= RIGHT; side++) {
    Reach reach = regions->to_paint[crack->pixels[side]];
    ways[side] =
        point_add((Point){reach.x, reach.y}, point_scale(across, side == LEFT ? 0.5F : -0.5F));
  }
}

/* `pixel` is one step right of `other`, or one below. */
static inline bool is_cracked(const Regions *regions, size_t pixel, size_t other, int dx, int dy) {
  if (regions->areas.numbers[pixel] != regions->areas.numbers[other])
    return true;
  if (!regions->ink.values[pixel] && !regions->ink.values[other])
    return false;
  int x = regions->to_paint[pixel].x - regions->to_paint[other].x + dx;
  int y = regions->to_paint[pixel].y - regions->to_paint[other].y + dy;
  return x * x + y * y >= 4;
}

static void mark_cracks(void *context, int first_row, int end_row) {
  const Maker *maker = context;
  size_t width = (size_t)maker->corners.width;
  for (size_t i = (size_t)MAX(first_row, 1) * width; i < (size_t)end_row * width; i++) {
    if (is_cracked(maker->regions, i, i - width, 0, 1))
      maker->corners.values[i] |= CRACK_RIGHTWARD;
    if (is_cracked(maker->regions, i, i - 1, 1, 0))
      maker->corners.values[i] |= CRACK_DOWNWARD;
  }
}

static bool is_mid_line(const Regions *regions, const Crack *crack) {
  Point ways[2];
  paint_ways(regions, crack, ways);
  float apart = point_length(point_subtract(ways[LEFT], ways[RIGHT]));
  return apart >= least_spread * (point_length(ways[LEFT]) + point_length(ways[RIGHT]));
}

static Heading only_heading(const Plane *corners, uint32_t corner) {
  Heading heading = 0;
  while (!corner_has_crack(corners, corner, heading))
    heading++;
  return heading;
}

/* Wears a tip down to where it runs between two sides of a line, and at least so many cracks. */
static void wear_tip(Maker *maker, uint32_t corner, size_t least) {
  int width = maker->corners.width;
  for (size_t worn = 0; corner_degree(&maker->corners, corner) == 1; worn++) {
    Heading heading = only_heading(&maker->corners, corner);
    Crack crack = crack_from(corner, heading, width);
    if (worn >= least && is_mid_line(maker->regions, &crack))
      return;
    corner_drop_crack(&maker->corners, corner, heading);
    corner = corner_after(corner, heading, width);
  }
}

static void wear_tips(Maker *maker) {
  uint32_t count = (uint32_t)plane_area(&maker->corners);
  for (uint32_t i = 0; i < count; i++) {
    int flags = maker->corners.values[i];
    if (!flags)
      continue;
    wear_tip(maker, i, 0);
    if (flags & CRACK_RIGHTWARD)
      wear_tip(maker, i + 1, 0);
    if (flags & CRACK_DOWNWARD)
      wear_tip(maker, i + (uint32_t)maker->corners.width, 0);
  }
}

/* How much of a pixel is the paint of the left side, and not of the right. */
static float left_share(Rgba pixel, Rgba left, Rgba right) {
  const int from_right[] = {pixel.r - right.r, pixel.g - right.g, pixel.b - right.b};
  const int contrast[] = {left.r - right.r, left.g - right.g, left.b - right.b};
  int along = 0;
  int whole = 0;
  for (int c = 0; c < 3; c++) {
    along += from_right[c] * contrast[c];
    whole += contrast[c] * contrast[c];
  }
  return whole ? ramp((float)along, 0, (float)whole) : 0.5F;
}

/* The blend on the two sides says where, within the pixel, one paint gives way to the other. */
static void place_between_paints(const Maker *maker, Crack *crack) {
  const Rgba *colours = maker->piece->colours;
  Rgba left = colours[regions_paint_near(maker->regions, crack->pixels[LEFT])];
  Rgba right = colours[regions_paint_near(maker->regions, crack->pixels[RIGHT])];
  float shares = left_share(colours[crack->pixels[LEFT]], left, right) +
                 left_share(colours[crack->pixels[RIGHT]], left, right);
  crack->at = point_add(crack->at, point_scale(crack->leftward, 1 - shares));
}

static CurveFacts measure(const Maker *maker, Crack *cracks, const Curve *curve) {
  const Regions *regions = maker->regions;
  CurveFacts facts = {0};
  for (int end = 0; end < 2; end++) {
    facts.regions[end] = regions->areas.numbers[cracks->pixels[end]];
    facts.has_tip[end] = corner_degree(&maker->corners, curve->ends[end]) == 1;
  }
  if (facts_are_of_outline(&facts))
    return facts;

  for (Crack *crack = cracks; crack < cracks + curve->count; crack++) {
    Point ways[2];
    paint_ways(regions, crack, ways);
    facts.width += point_length(point_subtract(ways[LEFT], ways[RIGHT])) / (float)curve->count;
    if (regions->ink.values[crack->pixels[LEFT]] || regions->ink.values[crack->pixels[RIGHT]])
      facts.inked += 1 / (float)curve->count;
    else
      place_between_paints(maker, crack);
  }
  return facts;
}

static bool trace(EdgeGraph *graph, const Maker *maker, Error *error) {
  edge_graph_free(graph);
  Curves *curves = &graph->curves;
  if (!curves_trace(curves, &maker->corners, error))
    return false;
  graph->facts = calloc(curves->curves.count + 1, sizeof *graph->facts);
  if (!graph->facts)
    return fail_memory(error);

  float sigma = MAX(piece_size(maker->piece) / SIZE_PER_SIGMA, least_sigma);
  for (size_t i = 0; i < curves->curves.count; i++) {
    const Curve *curve = &curves->curves.items[i];
    Crack *cracks = curves->cracks.items + curve->first;
    CurveFacts *facts = &graph->facts[i];
    *facts = measure(maker, cracks, curve);
    if (!curve_smooth(curves, curve, sigma, error))
      return false;

    facts->length = 1;
    for (size_t k = 1; k < curve->count; k++)
      facts->length += point_length(point_subtract(cracks[k].at, cracks[k - 1].at));
  }
  return true;
}

/* Returns whether there were any. */
static bool drop_stubs(const EdgeGraph *graph, Maker *maker) {
  bool has_dropped = false;
  for (size_t i = 0; i < graph->curves.curves.count; i++) {
    const CurveFacts *facts = &graph->facts[i];
    const Curve *curve = &graph->curves.curves.items[i];
    float shortest =
        MAX(shortest_in_widths * facts->width, shortest_in_sizes * piece_size(maker->piece));
    if (facts->length >= shortest || (!facts->has_tip[0] && !facts->has_tip[1]))
      continue;
    wear_tip(maker, curve->ends[!facts->has_tip[0]], curve->count);
    has_dropped = true;
  }
  return has_dropped;
}

bool edge_graph_make(EdgeGraph *graph, const Piece *piece, const Regions *regions, Error *error) {
  *graph = (EdgeGraph){0};
  Maker maker = {piece, regions};
  if (!plane_make(&maker.corners, piece->place.width, piece->place.height, error))
    return false;
  parallel_rows(piece->place.width, piece->place.height, mark_cracks, &maker);
  wear_tips(&maker);

  bool ok = trace(graph, &maker, error);
  for (int round = 0; ok && round < PRUNING_ROUNDS && drop_stubs(graph, &maker); round++)
    ok = trace(graph, &maker, error);
  free(maker.corners.values);

  if (graph->curves.curves.count > MOST_CURVES)
    edge_graph_free(graph);
  return ok;
}

void edge_graph_free(EdgeGraph *graph) {
  curves_free(&graph->curves);
  free(graph->facts);
  graph->facts = NULL;
}
