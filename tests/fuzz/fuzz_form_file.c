/* A form file that parses must keep the promises of corrections.h, at any scale. */
#include "fuzz.h"

#include "render/resources/form_corrections.h"
#include "render/resources/form_file.h"

static void check_corrections(const Corrections *corrections) {
  ARRAY_EACH (part, &corrections->parts)
    REQUIRE(part->place.text && isfinite(part->at.x + part->at.y + part->bevel + part->depth));
  ARRAY_EACH (stroke, &corrections->strokes) {
    REQUIRE(stroke->width > 0 && stroke->points.count >= (stroke->kind == STROKE_EDGE ? 2U : 1U));
    ARRAY_EACH (point, &stroke->points)
      REQUIRE(fabsf(point->x) <= 1e6F && fabsf(point->y) <= 1e6F);
  }
}

static bool parse(const Text *text, Error *error) {
  /* The file only borrows the text here. */
  FormFile file = {.text = *text};
  bool ok = form_file_parse(&file, NULL, error);
  if (ok) {
    REQUIRE(form_file_is_present(&file));
    corrections_scale(&file.corrections, 1000, 0.001F);
    corrections_fill_widths(&file.corrections, 1, 1);
    check_corrections(&file.corrections);
  } else {
    REQUIRE(error->line && error->column && error->hint[0]);
  }

  file.text = (Text){0};
  form_file_free(&file);
  return ok;
}

FUZZ_TEXT(parse)
