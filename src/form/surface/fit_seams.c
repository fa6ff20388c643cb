/* The worthiest nodes of the steps become sites. Where two in a row are not yet joined by a side,
 * the node halfway between them is added, until they are. */
#include "form/surface/fit_seams.h"

#include "form/surface/fit_cost.h"

#include <assert.h>
#include <stdlib.h>

/* Sites land on whole pixels, so following a step more closely would only make it ragged. */
static const float least_worth = 0.45F;

typedef struct {
  Seams *seams;
  Triangulation *mesh;
  Plane *zones;
} Laying;

static size_t count_above(const StepLines *steps, float worth) {
  size_t count = 0;
  ARRAY_EACH (node, &steps->nodes)
    count += node->worth > worth;
  return count;
}

static float worth_to_keep(const StepLines *steps, size_t most_nodes) {
  static const float growth = 1.2F; /* leaves about a tenth of the allowance unused, at worst */
  float worth = least_worth;
  while (count_above(steps, worth) > most_nodes)
    worth *= growth;
  return worth;
}

static Point middle_of(const StepNode *node) {
  return (Point){(float)node->column + 0.5F, (float)node->row + 0.5F};
}

/* Marks the four pixels around a place. */
static void mark_around(Plane *zones, Point at) {
  for (int i = 0; i < 4; i++) {
    int x = (int)floorf(at.x + 0.5F) - i % 2;
    int y = (int)floorf(at.y + 0.5F) - i / 2;
    if (plane_at(zones, x, y) == ZONE_SILHOUETTE)
      plane_row(zones, y)[x] = ZONE_SEAM;
  }
}

/* Marks the step, the side that stands for it, and all that lies between the two. */
static void mark_seam(Plane *zones, const StepNode *from, const StepNode *to) {
  Point start = middle_of(from);
  Point along = point_subtract(middle_of(to), start);
  float squared = MAX(point_dot(along, along), 1);
  for (const StepNode *node = from; node <= to; node++) {
    float part = point_dot(point_subtract(node->at, start), along) / squared;
    Point nearest = point_add(start, point_scale(along, CLAMP(part, 0, 1)));
    int count = 1 + (int)point_length(point_subtract(nearest, node->at));
    for (int i = 0; i <= count; i++)
      mark_around(zones, point_between(node->at, nearest, (float)i / (float)count));
  }
}

static bool place(Laying *laying, const StepNode *node, int *site) {
  Triangulation *mesh = laying->mesh;
  if (!triangulation_insert(mesh, node->column, node->row, mesh->latest_face))
    return false;
  *site = mesh->latest_site;
  return true;
}

/* Neighbouring nodes that cannot be joined, as where steps crowd together, leave a small gap. */
static bool join(Laying *laying, const StepNode *from, const StepNode *to) {
  int start;
  int end;
  if (!place(laying, to, &end))
    return false;
  if (!place(laying, from, &start))
    return false;

  Triangulation *mesh = laying->mesh;
  if (start != NO_SITE && start == end) {
    mark_seam(laying->zones, from, to);
    return true;
  }
  if (start != NO_SITE && triangulation_has_side(mesh, mesh->latest_face, start, end)) {
    mark_seam(laying->zones, from, to);
    if (triangulation_is_tied(mesh, start, end))
      return true;
    if (!array_push(&laying->seams->ends, (SeamEnd){from, true}))
      return false;
    if (!array_push(&laying->seams->ends, (SeamEnd){to, false}))
      return false;
    return triangulation_tie(mesh, start, end);
  }

  if (to - from < 2)
    return true;
  const StepNode *halfway = from + (to - from) / 2;
  if (!join(laying, from, halfway))
    return false;
  return join(laying, halfway, to);
}

bool seams_lay(Seams *seams, size_t most_nodes, Triangulation *mesh, Plane *zones) {
  Laying laying = {seams, mesh, zones};
  float worth = worth_to_keep(&seams->steps, most_nodes);
  seams->ends.count = 0;

  /* All the sites come first, so that no seam is laid across the path of a later one. */
  ARRAY_EACH (node, &seams->steps.nodes) {
    int site;
    if (node->worth > worth && !place(&laying, node, &site))
      return false;
  }

  const StepNode *nodes = seams->steps.nodes.items;
  ARRAY_EACH (line, &seams->steps.lines) {
    size_t from = line->first;
    for (size_t to = from + 1; to <= line->last; to++) {
      if (nodes[to].worth <= worth)
        continue;
      if (!join(&laying, &nodes[from], &nodes[to]))
        return false;
      from = to;
    }
  }
  assert(seams->ends.count == mesh->ties.count);
  return true;
}

/* How far counter-clockwise the middle of the face is from the tie, in radians up to a turn. */
static double turn_to_face(const Triangulation *mesh, Site site, const Tie *tie, const Face *face) {
  const Site *sites = mesh->sites.items;
  double x = 0;
  double y = 0;
  for (int i = 0; i < 3; i++) {
    x += sites[face->corners[i]].x - site.x;
    y += sites[face->corners[i]].y - site.y;
  }

  double tie_x = sites[tie->to].x - site.x;
  double tie_y = sites[tie->to].y - site.y;
  double turn = atan2(tie_x * y - tie_y * x, tie_x * x + tie_y * y);
  return turn < 0 ? turn + TAU : turn;
}

/* The corner just to the left of a tie, or to its right. */
static Corner corner_beside(const Seams *seams, int tie, bool is_left) {
  SeamEnd end = seams->ends.items[tie];
  bool is_lines_left = is_left == end.runs_forward;
  return (Corner){is_lines_left ? end.node->left : end.node->right, 2 * tie + is_left,
                  .yields = !is_lines_left};
}

Corner seams_corner(const Seams *seams, const Form *form, const Triangulation *mesh,
                    const Face *face, int corner) {
  Site site = mesh->sites.items[face->corners[corner]];
  if (site.first_tie == NO_TIE)
    return (Corner){form_normal(form, site.column, site.row), NO_WEDGE};

  /* The wedge lies to the left of one tie, and to the right of the next. */
  int before = site.first_tie;
  int after = site.first_tie;
  double least = INFINITY;
  double most = -INFINITY;
  for (int tie = site.first_tie; tie != NO_TIE; tie = mesh->ties.items[tie].next) {
    double turn = turn_to_face(mesh, site, &mesh->ties.items[tie], face);
    if (turn < least) {
      least = turn;
      before = tie;
    }
    if (turn > most) {
      most = turn;
      after = tie;
    }
  }
  Corner first = corner_beside(seams, before, true);
  Corner second = corner_beside(seams, after, false);

  /* A seam that ends within the shape closes there, but one that reaches the outline stays open. */
  if (before == after && seams->ends.items[before].node->is_on_outline)
    return least < M_PI ? first : second;
  return (Corner){vec3_toward(first.normal, second.normal, 0.5), first.wedge,
                  first.yields && second.yields};
}

void seams_free(Seams *seams) {
  step_lines_free(&seams->steps);
  free(seams->ends.items);
  *seams = (Seams){0};
}
