/* How large an SVG is drawn, and at what resolution. */
#include "image/formats/svg.h"

#include "base/number_text.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum {
  LARGEST_FONT = 65535, /* in FreeType */
  LONGEST_SIDE = 32767, /* of a surface in cairo */
};

static const double largest_number = 1e30;

/* Editors round their lengths, so 512 pixels come back from millimetres as 512.00001. */
static const double rounding_slack = 0.01;

typedef struct {
  double pixels;
  bool is_given, is_physical;
} Length;

/* A percentage is of a window that we do not have, so it counts as not given. */
static Length read_length(const char *text) {
  static const struct {
    const char *name;
    double pixels;
    bool is_physical;
  } units[] = {
      {"", 1},
      {"px", 1},
      {"em", 16},
      {"rem", 16},
      {"ex", 8},
      {"in", SVG_DPI, true},
      {"cm", SVG_DPI / 2.54, true},
      {"mm", SVG_DPI / 25.4, true},
      {"q", SVG_DPI / 101.6, true},
      {"pt", SVG_DPI / 72.0, true},
      {"pc", SVG_DPI / 6.0, true},
  };
  double number;
  if (!text || !take_number(&text, -largest_number, largest_number, &number))
    return (Length){0};

  text += strspn(text, SVG_SPACES);
  size_t size = strcspn(text, SVG_SPACES);
  for (size_t i = 0; i < COUNT_OF(units); i++) {
    if (size == strlen(units[i].name) && !strncasecmp(text, units[i].name, size))
      return (Length){number * units[i].pixels, true, units[i].is_physical};
  }
  return (Length){0};
}

bool svg_check_font_sizes(const Svg *svg, const SvgNode *node) {
  Length size = read_length(svg_property(node, "font-size"));
  if (size.pixels < 0 || size.pixels > LARGEST_FONT)
    return art_damaged(svg->file, "a %.20s element has a font size of %g pixels, outside 0 to %d",
                       node->tag, size.pixels, LARGEST_FONT);

  for (const SvgNode *child = node->first_child; child; child = child->next) {
    if (child->tag && !svg_check_font_sizes(svg, child))
      return false;
  }
  return true;
}

static Length root_length(const Svg *svg, const char *name) {
  Length length = read_length(svg_property(svg->root, name));
  return length.is_given ? length : read_length(svg_attribute(svg->root, name));
}

static bool read_view(const char *text, SvgBox *view) {
  double numbers[4];
  for (size_t i = 0; text && i < COUNT_OF(numbers); i++) {
    text += strspn(text, SVG_SPACES ",");
    if (!take_number(&text, -largest_number, largest_number, &numbers[i]))
      return false;
  }
  if (!text || numbers[2] <= 0 || numbers[3] <= 0)
    return false;
  *view = (SvgBox){numbers[0], numbers[1], numbers[2], numbers[3]};
  return true;
}

/* With no size and no viewBox, the canvas runs from the origin to the end of what is painted. */
static bool measure_view(Svg *svg, Length width, Length height) {
  /* What a browser gives such a drawing, and so what its percentages are of. */
  enum { USUAL_WIDTH = 300, USUAL_HEIGHT = 150 };
  svg->view = (SvgBox){0, 0, width.is_given ? width.pixels : USUAL_WIDTH,
                       height.is_given ? height.pixels : USUAL_HEIGHT};
  if (width.is_given && height.is_given)
    return true;

  SvgDocument document = {0};
  SvgBox ink;
  SvgBox shapes;
  bool ok = svg_write_contents(svg, svg->root, &document);
  if (ok)
    ok = svg_measure(svg, &document, &ink, &shapes);
  free(document.bytes.items);
  if (!ok)
    return false;
  if (!(ink.width > 0 && ink.height > 0)) {
    fail(svg->file->error, svg->file->path, "the SVG has no size, and draws nothing");
    return fail_hint(svg->file->error, "give its svg element a viewBox, or a width and a height");
  }

  if (!width.is_given) {
    svg->view.left = floor(fmin(ink.left, 0));
    svg->view.width = ceil(ink.left + ink.width) - svg->view.left;
  }
  if (!height.is_given) {
    svg->view.top = floor(fmin(ink.top, 0));
    svg->view.height = ceil(ink.top + ink.height) - svg->view.top;
  }
  return true;
}

static bool find_own_size(Svg *svg, Length width, Length height) {
  if ((width.is_given && width.pixels <= 0) || (height.is_given && height.pixels <= 0))
    return art_damaged(svg->file, "the %s of its svg element is not above 0",
                       width.is_given && width.pixels <= 0 ? "width" : "height");
  bool has_view = read_view(svg_attribute(svg->root, "viewBox"), &svg->view);
  if (!has_view && !measure_view(svg, width, height))
    return false;

  double scale = 1;
  if (width.is_given)
    scale = width.pixels / svg->view.width;
  else if (height.is_given)
    scale = height.pixels / svg->view.height;
  svg->width = width.is_given ? width.pixels : svg->view.width * scale;
  svg->height = height.is_given ? height.pixels : svg->view.height * scale;
  return true;
}

typedef struct {
  double across, down;
} Scale;

/* The pixels for each unit of the viewBox. */
static Scale scale_now(const Svg *svg) {
  const char *fit = svg_attribute(svg->root, "preserveAspectRatio");
  Scale scale = {svg->width / svg->view.width, svg->height / svg->view.height};
  if (fit && strstr(fit, "none"))
    return scale;
  if (fit && strstr(fit, "slice"))
    return (Scale){fmax(scale.across, scale.down), fmax(scale.across, scale.down)};
  return (Scale){fmin(scale.across, scale.down), fmin(scale.across, scale.down)};
}

bool svg_choose_size(Svg *svg) {
  ArtFile *file = svg->file;
  Length width = root_length(svg, "width");
  Length height = root_length(svg, "height");
  if (!find_own_size(svg, width, height))
    return false;

  Scale own = scale_now(svg);
  if (file->request->width) {
    svg->width = file->request->width;
    svg->height = file->request->height;
  }
  Scale drawn = scale_now(svg);
  if (width.is_physical || height.is_physical)
    file->artwork->resolution =
        resolution_per_inch(SVG_DPI * drawn.across / own.across, SVG_DPI * drawn.down / own.down);

  double columns = fmax(ceil(svg->width - rounding_slack), 1);
  double rows = fmax(ceil(svg->height - rounding_slack), 1);
  if (columns > LONGEST_SIDE || rows > LONGEST_SIDE)
    message_set(file->error, MESSAGE_ERROR, file->path,
                "the image is %.10g x %.10g, over the limit of %d pixels a side for an SVG",
                columns, rows, LONGEST_SIDE);
  else if (art_set_canvas(file, (int64_t)columns, (int64_t)rows, 8))
    return true;
  return fail_hint(file->error, "the option --size, where a command has it, draws it smaller");
}
