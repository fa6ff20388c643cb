/* Lays the pieces down from the back, and surveys what each lies on. */
#include "form/parts/piece_relations.h"

#include <stdlib.h>

enum {
  LINE_REACH = 2,       /* pixels from a rim, within which a line lies along it */
  SAME_PAINT = 6,       /* codes */
  RIDING_PERCENT = 97,  /* of a piece lies on one thing */
  FLOWING_PERCENT = 85, /* of its rim over others flows into one of them */
  FLUSH_PERCENT = 12, /* of its rim is the rim of what it rides on: it is painted up to the edge */
};

/* How much of its slope a rider adds. A large one, such as a belly, is more likely to be paint. */
static const float small_relief = 0.6F;
static const float large_relief = 0.2F;
static const float small_share = 0.02F; /* of the area of what it rides on */
static const float large_share = 0.3F;
static const float shade_relief = 0.1F;

typedef struct {
  Pieces *pieces;
  const Corrections *corrections;
  PieceNumber *top;    /* for each pixel: of the pieces so far */
  PieceNumber *roots;  /* for each piece: the one that carries it, or itself */
  PieceNumber *joined; /* for each piece: the one that it has become part of, or itself */
} Relater;

/* Boyer and Moore's majority vote. */
typedef struct {
  PieceNumber leader;
  size_t lead;
} Vote;

typedef struct {
  Vote carrier, root, flowing;
  size_t area, on_carrier, on_root;
  size_t rim, rim_over_others, rim_flowing, rim_flush;
  PieceNumber highest; /* beneath any of it */
  long brighter;       /* than the carrier, in all */
  size_t kin;          /* pixels that are a shade of the carrier's paint */
} Survey;

static Piece *piece_at(const Relater *relater, PieceNumber number) {
  return &relater->pieces->items.items[number - 1];
}

static Rgba colour_at(const Piece *piece, int x, int y) {
  return piece->colours[rectangle_index(piece->place, x, y)];
}

static bool is_near_line(const Plane *lines, int x, int y) {
  for (int k = 0; lines->values && k < 9; k++) {
    if (plane_at(lines, x + (k % 3 - 1) * LINE_REACH, y + (k / 3 - 1) * LINE_REACH))
      return true;
  }
  return false;
}

bool piece_flows_into(const Pieces *pieces, const Piece *piece, const Piece *beneath, int x,
                      int y) {
  if (piece->joining == JOIN_NEVER || beneath->joining == JOIN_NEVER)
    return false;
  if (piece->joining == JOIN_ALWAYS)
    return true;
  if (is_near_line(&pieces->lines, x, y))
    return false;
  return rgba_distance(colour_at(piece, x, y), colour_at(beneath, x, y)) <= SAME_PAINT;
}

static void vote(Vote *tally, PieceNumber number) {
  if (!tally->lead)
    tally->leader = number;
  if (tally->leader == number)
    tally->lead++;
  else
    tally->lead--;
}

static PieceNumber top_at(const Relater *relater, int x, int y) {
  const Pieces *pieces = relater->pieces;
  if (x < 0 || y < 0 || x >= pieces->width || y >= pieces->height)
    return 0;
  return relater->top[(size_t)y * (size_t)pieces->width + (size_t)x];
}

static bool is_on_rim(const Piece *piece, int x, int y, int reach) {
  return !piece_covers(piece, x - reach, y) || !piece_covers(piece, x + reach, y) ||
         !piece_covers(piece, x, y - reach) || !piece_covers(piece, x, y + reach);
}

static void vote_at(const Relater *relater, const Piece *piece, int x, int y, Survey *survey) {
  PieceNumber beneath = top_at(relater, x, y);
  vote(&survey->carrier, beneath);
  vote(&survey->root, relater->roots[beneath]);
  survey->highest = MAX(survey->highest, beneath);
  if (beneath && is_on_rim(piece, x, y, 1) &&
      piece_flows_into(relater->pieces, piece, piece_at(relater, beneath), x, y))
    vote(&survey->flowing, beneath);
}

static void count_at(const Relater *relater, const Piece *piece, int x, int y, Survey *survey) {
  PieceNumber beneath = top_at(relater, x, y);
  bool is_rim = is_on_rim(piece, x, y, 1);
  survey->area++;
  survey->rim += is_rim;
  if (!beneath)
    return;

  const Piece *under = piece_at(relater, beneath);
  survey->on_carrier += beneath == survey->carrier.leader;
  survey->on_root += relater->roots[beneath] == survey->root.leader;
  survey->brighter += rgba_grey(colour_at(piece, x, y)) - rgba_grey(colour_at(under, x, y));
  if (!is_rim)
    return;

  survey->rim_over_others++;
  survey->kin += colours_are_kin(colour_at(piece, x, y), colour_at(under, x, y));
  survey->rim_flowing +=
      beneath == survey->flowing.leader && piece_flows_into(relater->pieces, piece, under, x, y);
  survey->rim_flush += is_on_rim(piece_at(relater, relater->roots[beneath]), x, y, 2);
}

typedef void Visit(const Relater *relater, const Piece *piece, int x, int y, Survey *survey);

static inline void visit_inside(const Relater *relater, const Piece *piece, Visit *visit,
                                Survey *survey) {
  Rectangle place = piece->place;
  for (int y = place.top; y < place.top + place.height; y++) {
    for (int x = place.left; x < place.left + place.width; x++) {
      if (piece_holds(piece, rectangle_index(place, x, y)))
        visit(relater, piece, x, y, survey);
    }
  }
}

static void lay_down(const Relater *relater, const Piece *piece, PieceNumber number) {
  Rectangle place = piece->place;
  for (int y = place.top; y < place.top + place.height; y++) {
    for (int x = place.left; x < place.left + place.width; x++) {
      if (piece_holds(piece, rectangle_index(place, x, y)))
        relater->top[(size_t)y * (size_t)relater->pieces->width + (size_t)x] = number;
    }
  }
}

static bool join(const Relater *relater, PieceNumber number, PieceNumber into, Error *error) {
  Piece *piece = piece_at(relater, number);
  Piece *whole = piece_at(relater, into);
  Rectangle place = piece->place;
  if (!piece_extend(whole, rectangle_grown(place, -PIECE_MARGIN), error))
    return false;
  for (int y = place.top; y < place.top + place.height; y++) {
    for (int x = place.left; x < place.left + place.width; x++) {
      size_t from = rectangle_index(place, x, y);
      size_t to = rectangle_index(whole->place, x, y);
      whole->area += piece_holds(piece, from) && !piece_holds(whole, to);
      if (piece_holds(piece, from) || piece->coverage.values[from] > whole->coverage.values[to])
        whole->colours[to] = piece->colours[from];
      whole->coverage.values[to] = MAX(whole->coverage.values[to], piece->coverage.values[from]);
    }
  }

  lay_down(relater, piece, into);
  relater->joined[number] = into;
  piece_clear(piece);
  return true;
}

static float relief_of(const Relater *relater, const Survey *survey) {
  if (100 * survey->rim_flush > FLUSH_PERCENT * survey->rim)
    return 0;
  if (survey->brighter < 0 && 2 * survey->kin > survey->rim)
    return shade_relief;
  float share = (float)survey->area / (float)piece_at(relater, survey->root.leader)->area;
  return small_relief + (large_relief - small_relief) * ramp(share, small_share, large_share);
}

/* What the corrections that name a piece ask of it. */
typedef struct {
  bool is_named, is_paint, stands_alone, has_roundness;
} Wishes;

static Wishes take_wishes(const Relater *relater, PieceNumber number) {
  Wishes wishes = {0};
  ARRAY_EACH (correction, &relater->corrections->parts) {
    if (!correction_names_piece(correction, relater->pieces, number))
      continue;
    wishes.is_named = true;
    wishes.has_roundness |= correction->has_roundness;
    if (correction->joining != JOIN_AUTO)
      piece_at(relater, number)->joining = correction->joining;
    if (correction->shape != PART_AUTO)
      wishes.is_paint = correction->shape == PART_PAINT;
    wishes.stands_alone |=
        correction->shape != PART_AUTO || correction->has_tilt || correction->has_depth;
  }
  return wishes;
}

static bool relate(const Relater *relater, PieceNumber number, Error *error) {
  Piece *piece = piece_at(relater, number);
  Wishes wishes = take_wishes(relater, number);
  Survey survey = {0};
  visit_inside(relater, piece, vote_at, &survey);
  if (survey.highest)
    visit_inside(relater, piece, count_at, &survey);
  relater->roots[number] = number;
  relater->joined[number] = number;

  /* It can sink to the other's depth only if it hides nothing that lies between them. */
  PieceNumber flowing = survey.flowing.leader;
  if (flowing && flowing == survey.highest && !wishes.is_named &&
      100 * survey.rim_flowing >= FLOWING_PERCENT * survey.rim_over_others &&
      (!piece_at(relater, flowing)->rides || 100 * survey.on_root >= RIDING_PERCENT * survey.area))
    return join(relater, number, flowing, error);

  bool lies_on_one = survey.root.leader && 100 * survey.on_root >= RIDING_PERCENT * survey.area;
  if (wishes.is_paint ? survey.highest != 0 : lies_on_one && !wishes.stands_alone) {
    piece->rides = true;
    piece->rides_on_one =
        wishes.is_paint || 100 * survey.on_carrier >= RIDING_PERCENT * survey.area;
    relater->roots[number] = lies_on_one ? survey.root.leader : relater->roots[survey.highest];
    if (!wishes.is_paint && piece->joining != JOIN_ALWAYS)
      piece->relief = wishes.has_roundness ? 1 : relief_of(relater, &survey);
  }
  lay_down(relater, piece, number);
  return true;
}

bool pieces_relate(Pieces *pieces, const Corrections *corrections, Error *error) {
  size_t area = (size_t)pieces->width * (size_t)pieces->height;
  size_t count = pieces->items.count + 1;
  PieceNumber *block = calloc(area + 2 * count, sizeof *block);
  if (!block)
    return fail_memory(error);

  Relater relater = {pieces, corrections, block, block + area, block + area + count};
  bool ok = true;
  for (size_t number = 1; ok && number < count; number++)
    ok = relate(&relater, (PieceNumber)number, error);
  for (size_t i = 0; ok && i < area; i++)
    pieces->owners[i] = relater.joined[pieces->owners[i]];
  free(block);
  return ok;
}
