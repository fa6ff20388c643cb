/* A form's steps, traced as lines that know the normal on either side. */
#pragma once

#include "form/parts/point.h"
#include "form/surface/form.h"

/* Left and right are as seen, going along the line. */
typedef struct {
  Point at;
  Vec3 left, right;
  int column, row;    /* the nearest pixel; of two that are as near, the one on the left */
  float worth;        /* about how many pixels the line would be out without this node */
  bool is_on_outline; /* the line ends here, because the silhouette does */
} StepNode;

/* A run of nodes, about a pixel apart. Lines that meet end on the same pixel. */
typedef struct {
  size_t first, last;
} StepLine;

/* The nodes above any worth make a simpler drawing: no node is worth more than its line's ends. */
typedef struct {
  ARRAY(StepNode) nodes;
  ARRAY(StepLine) lines;
} StepLines;

/* The caller frees them even after a failure. */
bool step_lines_trace(StepLines *lines, const Form *form, Error *error);
void step_lines_free(StepLines *lines);
