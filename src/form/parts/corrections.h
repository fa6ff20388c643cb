/* An artist's decisions about a form, as a form file gives them. Positions are in pixels of the
 * art, from its top left corner, so the centre of the first pixel is (0.5, 0.5). */
#pragma once

#include "base/array.h"
#include "base/text.h"
#include "form/parts/point.h"

typedef enum {
  PART_AUTO,
  PART_ROUND,
  PART_BEVEL,
  PART_FLAT,
  PART_PAINT, /* it has no form of its own, and lies on what is beneath */
} PartShape;

typedef enum {
  JOIN_AUTO,
  JOIN_ALWAYS, /* it flows into what it touches, with no edge */
  JOIN_NEVER,  /* it keeps its edge, even against its own colour */
} Joining;

/* Where several name one part, each overrides only what it gives. */
typedef struct {
  const char *layer; /* names all the parts of a layer or a group; if NULL, `at` names one */
  Point at;
  Place place; /* for warnings */

  PartShape shape;
  Joining joining;
  float bevel; /* its width; 0 is not given */
  bool has_tilt, has_roundness, has_depth;
  float tilt_azimuth, tilt_lean; /* in degrees */
  float roundness;               /* multiplies its slopes */
  float depth; /* pixels toward the viewer; in flat art, the deeper of two neighbours is in front */
  const char *name, *material; /* NULL is not given */
} PartCorrection;

typedef enum {
  STROKE_EDGE,  /* an outline within the art, with the side on its left, as seen, in front */
  STROKE_ERASE, /* of the edges that were found within half its width */
  STROKE_CREASE,
  STROKE_RIDGE,
  STROKE_BUMP,
} StrokeKind;

typedef struct {
  StrokeKind kind;
  ARRAY(Point) points; /* at least one, and for an edge two; finite, and within a million of 0 */
  float width;         /* above 0 */
  float strength;      /* 1 is usual; below 0 turns a crease, ridge or bump inside out */
  Place place;
} Stroke;

/* A zeroed one corrects nothing. */
typedef struct {
  ARRAY(PartCorrection) parts;
  ARRAY(Stroke) strokes;
} Corrections;
