/* A normal's x and y are known where the surface turns away, and spread smoothly from there:
 * Johnston, "Lumo: illumination for cel animation", 2002. A disc becomes a sphere, and a limb a
 * cylinder. The side behind an edge is left free, so it runs on under it. */
#include "form/surface/shell.h"

#include <assert.h>
#include <stdlib.h>
#define K(name, usual) (getenv(#name) ? (float)atof(getenv(#name)) : (float)(usual))

/* An edge of half strength acts as if it lay this far off, in sizes of the piece. */
#define half_strength_distance K(HS,0.15)
/* Any nearer to its pixel, and a line's weight would swamp the links'. */
static const float nearest_line = 0.05F;
/* A quarter of a code of an 8-bit map. The last move is smaller still. */
static const float tolerance = 0.004F;

/* How far, as a root mean square, the normals round a ball may stray from a sphere's. */
static const float sure_ball = 0.08F;
static const float no_ball = 0.25F;

float shell_link_weight(const Shell *shell, const Crack *crack) {
  float distance = half_strength_distance * piece_size(shell->piece);
  return (1 - crack->cut) / (1 - crack->cut + distance * crack->cut);
}

bool shell_find_parts(Shell *shell, Error *error) {
  Plane links;
  if (!plane_copy(&links, &shell->piece->coverage, error))
    return false;
  links_of_coverage(&links);
  ARRAY_EACH (crack, &shell->edges.cracks) {
    uint32_t first = MIN(crack->pixels[LEFT], crack->pixels[RIGHT]);
    uint32_t second = MAX(crack->pixels[LEFT], crack->pixels[RIGHT]);
    if (crack->cut >= 1)
      links.values[second] &= (uint8_t)~(second - first == 1 ? LINKED_TO_LEFT : LINKED_TO_ABOVE);
  }

  bool ok = components_find(&shell->parts, &links, error);
  free(links.values);
  return ok;
}

static void link_pixels(const Shell *shell, Membrane *membrane) {
  const uint8_t *coverage = shell->piece->coverage.values;
  size_t width = (size_t)membrane->width;
  size_t end = membrane_size(membrane) - width;
  float *restrict right = membrane->right;
  float *restrict below = membrane->below;
  for (size_t i = width; i < end; i++) {
    right[i] = MIN(coverage[i], coverage[i + 1]) >= HALF_COVERED;
    below[i] = MIN(coverage[i], coverage[i + width]) >= HALF_COVERED;
  }

  ARRAY_EACH (crack, &shell->edges.cracks) {
    float *link = membrane_link(membrane, crack->pixels[LEFT], crack->pixels[RIGHT]);
    *link = MIN(*link, shell_link_weight(shell, crack));
  }
}

/* Sums for fitting normal = (place - centre) / radius to the rim of a part. */
typedef struct {
  double count;
  double place[2], normal[2];
  double place_squared, product, normal_squared;
  float curvature, sureness; /* the result: 1 / radius, and from 0 to 1 how well it fits */
} Ball;

static void add_to_ball(Ball *ball, Point place, Point normal) {
  ball->count++;
  ball->place[0] += place.x;
  ball->place[1] += place.y;
  ball->normal[0] += normal.x;
  ball->normal[1] += normal.y;
  ball->place_squared += (double)place.x * place.x + (double)place.y * place.y;
  ball->product += (double)place.x * normal.x + (double)place.y * normal.y;
  ball->normal_squared += point_dot(normal, normal);
}

static double covariance(double sum, const double a[2], const double b[2], double count) {
  return (sum - (a[0] * b[0] + a[1] * b[1]) / count) / count;
}

static void fit_ball(Ball *ball) {
  if (ball->count < 8)
    return;
  double places = covariance(ball->place_squared, ball->place, ball->place, ball->count);
  double both = covariance(ball->product, ball->place, ball->normal, ball->count);
  double normals = covariance(ball->normal_squared, ball->normal, ball->normal, ball->count);
  if (places <= 0 || both <= 0)
    return;
  double stray = sqrt(MAX(normals - both * both / places, 0));
  ball->curvature = (float)(both / places);
  ball->sureness = ramp((float)stray, no_ball, sure_ball);
}

typedef struct {
  Shell *shell;
  Membrane membrane;
  Ball *balls; /* by part */
} Spreader;

static void hold(Spreader *spreader, const Crack *crack, Side side, Point normal) {
  Shell *shell = spreader->shell;
  float turning = crack->turning[side];
  if (turning <= 0)
    return;

  float distance = CLAMP(crack_distance(crack, side, spreader->membrane.width), nearest_line, 1.5F);
  float slack = half_strength_distance * piece_size(shell->piece) * (1 - turning) / turning;
  float weight = 1 / (distance + slack);
  uint32_t pixel = crack->pixels[side];
  spreader->membrane.anchors[pixel] += weight;
  shell->x[pixel] += weight * normal.x;
  shell->y[pixel] += weight * normal.y;
  if (turning > 0.5F)
    add_to_ball(&spreader->balls[shell->parts.numbers[pixel]], crack->at, normal);
}

/* How far the part reaches back from this side of a crack, up to where it turns away. 0 if it meets
 * nothing that faces the other way. */
static float depth_behind(const Spreader *spreader, const Crack *crack, Side side) {
  const Membrane *membrane = &spreader->membrane;
  Point inward = crack_outward(crack, !side);
  Point at = pixel_centre(crack->pixels[side], membrane->width);
  for (int step = 1;; step++) {
    at = point_add(at, inward);
    size_t pixel = (size_t)at.y * (size_t)membrane->width + (size_t)at.x;
    if (!piece_holds(spreader->shell->piece, pixel))
      return (float)step;
    if (step > 2 && spreader->shell->parts.numbers[pixel] != spreader->shell->parts.numbers[crack->pixels[side]])
      return (float)step * K(OT,1);
  }
}

/* The side behind goes on curving under the edge: as a ball does if its rim is a ball's, and
 * otherwise as if about half of it showed. */
static void run_on_under(const Spreader *spreader, const Crack *crack, Side side) {
  const Shell *shell = spreader->shell;
  uint32_t pixel = crack->pixels[side];
  float freedom = crack->cut - crack->turning[side];
  if (freedom <= 0)
    return;

  const Ball *ball = &spreader->balls[shell->parts.numbers[pixel]];
  float sureness = crack->cut < 1 ? 0 : ball->sureness * K(BALL,1);
  float guess = K(KK,1.15) / MAX(depth_behind(spreader, crack, side), K(MW,4));
  int width = spreader->membrane.width;
  Point way = point_subtract(pixel_centre(crack->pixels[!side], width), pixel_centre(pixel, width));
  Point outward = crack_outward(crack, side);
  Point change = point_between(point_scale(outward, guess * point_dot(way, outward)), point_scale(way, ball->curvature), sureness);
  shell->x[pixel] += freedom * change.x;
  shell->y[pixel] += freedom * change.y;
}

static void load_membrane(Spreader *spreader) {
  Shell *shell = spreader->shell;
  for (size_t i = 0; i < shell->outline.cracks.count; i++) {
    const Crack *crack = &shell->outline.cracks.items[i];
    Side side = outline_inside(crack);
    hold(spreader, crack, side, point_between(crack_outward(crack, side), shell->seams[i].normal, shell->seams[i].flow));
  }
  ARRAY_EACH (crack, &shell->edges.cracks) {
    hold(spreader, crack, LEFT, point_scale(crack_outward(crack, LEFT), K(MAG,1)));
    hold(spreader, crack, RIGHT, point_scale(crack_outward(crack, RIGHT), K(MAG,1)));
  }

  for (size_t i = 1; i < shell->parts.items.count; i++)
    fit_ball(&spreader->balls[i]);
  ARRAY_EACH (crack, &shell->edges.cracks) {
    run_on_under(spreader, crack, LEFT);
    run_on_under(spreader, crack, RIGHT);
  }
}

static bool spread(Spreader *spreader, Error *error) {
  Shell *shell = spreader->shell;
  Rectangle place = shell->piece->place;
  spreader->balls = calloc(shell->parts.items.count, sizeof *spreader->balls);
  if (!spreader->balls)
    return fail_memory(error);
  if (!membrane_make(&spreader->membrane, place.width, place.height, error))
    return false;

  link_pixels(shell, &spreader->membrane);
  load_membrane(spreader);
  if (!membrane_prepare(&spreader->membrane, error))
    return false;
  return membrane_solve(&spreader->membrane, (float *[]){shell->x, shell->y}, 2, tolerance, error);
}

bool shell_spread_normals(Shell *shell, Error *error) {
  size_t area = rectangle_area(shell->piece->place);
  shell->x = calloc(area, sizeof *shell->x);
  shell->y = calloc(area, sizeof *shell->y);
  if (!shell->x || !shell->y)
    return fail_memory(error);

  bool has_round_part = false;
  for (size_t i = 1; i < shell->parts.items.count; i++)
    has_round_part |= shell->styles[i].shape == PART_ROUND;
  if (!has_round_part)
    return true;

  Spreader spreader = {shell};
  bool ok = spread(&spreader, error);
  membrane_free(&spreader.membrane);
  free(spreader.balls);
  return ok;
}

void shell_free(Shell *shell) {
  curves_free(&shell->outline);
  curves_free(&shell->edges);
  components_free(&shell->parts);
  free(shell->seams);
  free(shell->styles);
  free(shell->x);
  free(shell->y);
  free(shell->z);
  free(shell->heights);
}
