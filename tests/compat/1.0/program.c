/* Calls every function of version 1.0, in a copy of this folder. It prints only what fails. */
#include <lilac/lilac.h>

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(truth) ((truth) ? (void)0 : (printf("line %d: %s\n", __LINE__, #truth), exit(1)))

typedef struct {
  int counts[4], rows, rows_wanted;
  double fraction, most_fraction;
  char log[64], decimal_point;
} Seen;

static void on_message(void *user, const lilac_message *message) {
  Seen *seen = user;
  seen->counts[message->kind]++;
  EXPECT(message->path && message->excerpt && message->hint && message->trace);
  EXPECT(*localeconv()->decimal_point == seen->decimal_point);
  if (message->kind == LILAC_MESSAGE_LOG)
    snprintf(seen->log, sizeof seen->log, "%s", message->text);
}

static bool on_progress(void *user, double fraction) {
  Seen *seen = user;
  EXPECT(fraction >= seen->fraction && fraction <= 1);
  seen->fraction = fraction;
  return fraction <= seen->most_fraction;
}

/* Alpha is linear, so its codes need no curve. */
static bool on_row(void *user, const lilac_row *row) {
  Seen *seen = user;
  EXPECT(row->y == seen->rows++ && row->width == 3 && row->height == 2);
  if (row->depth == 8)
    EXPECT(!memcmp(row->pixels, "\377\0\0\100\377\0\0\100", 8));
  else
    EXPECT(((const uint16_t *)row->pixels)[8] == 65535 &&
           ((const uint16_t *)row->pixels)[11] == 16384);
  return seen->rows != seen->rows_wanted;
}

static void write_text(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  EXPECT(file && fputs(text, file) >= 0 && !fclose(file));
}

static void render(lilac_context *context, Seen *seen) {
  write_text("s.lilac", "%lilac-load; %width 6; %height 4; %rscript \"s.lua\"; |;");
  write_text("s.lua", "print(io and 'trusted' or 0.5)\n"
                      "local alpha = lilac_param('alpha') + 0\n"
                      "function render() return 1, 0, 0, alpha end");
  EXPECT(lilac_script_render(context, "s.lilac", "s.png", NULL) == LILAC_FAILED);
  const lilac_message *error = lilac_context_error(context);
  EXPECT(error->kind == LILAC_MESSAGE_ERROR && !strcmp(error->path, "s.lua") && error->line == 2 &&
         error->column > 0);
  EXPECT(seen->counts[LILAC_MESSAGE_ERROR] == 1 && !strcmp(seen->log, "0.5"));

  EXPECT(!lilac_context_set_param(context, "alpha", "9") &&
         !lilac_context_set_param(context, "alpha", "0.25"));
  EXPECT(!lilac_context_set_param(context, "unread", "1") &&
         !lilac_context_set_param(context, "unread", NULL));
  for (int depth = 8; depth <= 16; depth += 8) {
    lilac_render_options options = {.preview = 2, .depth = depth, .threads = 2};
    seen->rows = 0;
    EXPECT(lilac_script_render_rows(context, "s.lilac", on_row, seen, &options) == LILAC_OK &&
           seen->rows == 2);
  }
  EXPECT(!lilac_context_error(context) && !seen->counts[LILAC_MESSAGE_WARNING]);
  seen->rows = 0, seen->rows_wanted = 1;
  EXPECT(lilac_script_render_rows(context, "s.lilac", on_row, seen,
                                  &(lilac_render_options){.preview = 2}) == LILAC_CANCELLED);
  EXPECT(lilac_script_render(context, "s.lilac", "s.png", &(lilac_render_options){.depth = 9}) ==
         LILAC_FAILED);

  lilac_context_set_trust(context, true);
  lilac_context_on_progress(context, on_progress, seen);
  EXPECT(lilac_script_render(context, "s.lilac", "s.png", NULL) == LILAC_CANCELLED &&
         remove("s.png"));
  seen->most_fraction = 1;
  EXPECT(lilac_script_render(context, "s.lilac", "s.png",
                             &(lilac_render_options){.is_small = true}) == LILAC_OK);
  EXPECT(seen->fraction == 1 && !strcmp(seen->log, "trusted") &&
         !lilac_file_check(context, "s.png"));
}

static void inflate_and_convert(lilac_context *context, Seen *seen) {
  lilac_inflate_options options = {.mask_path = NULL,
                                   .lines_path = NULL,
                                   .uses_lines = true,
                                   .height = 0.5,
                                   .columns = 1,
                                   .rows = 1,
                                   .is_directx = true,
                                   .depth = 16,
                                   .triangles = 20};
  seen->fraction = 0;
  EXPECT(!lilac_art_inflate(context, "project/art.png", "api_normals.png", &options));
  lilac_context_on_progress(context, NULL, NULL);
  EXPECT(!lilac_art_inflate(context, "project/art.png", "api.lmesh", &options));
  EXPECT(!lilac_file_convert(context, "api.lmesh", "api.json",
                             &(lilac_convert_options){.repairs = true}));
  EXPECT(!lilac_file_convert(context, "scene.yaml", "api_bvh.json", NULL));
  EXPECT(lilac_file_convert(context, "api.lmesh", "api.txt", NULL) == LILAC_FAILED);
  EXPECT(lilac_file_check(context, "absent") == LILAC_FAILED &&
         !strcmp(lilac_context_error(context)->path, "absent"));
}

static void use_meshes(lilac_context *context) {
  lilac_point points[] = {
      {.uid = 0}, {.normd = 100, .norma = 200, .y = LILAC_MESH_UNIT}, {.x = LILAC_MESH_UNIT}};
  EXPECT(!lilac_mesh_new(context, points, 3, &(lilac_triangle){.points = {0, 1, 3}}, 1));
  lilac_mesh *made = lilac_mesh_new(context, points, 3, &(lilac_triangle){.points = {1, 2, 0}}, 1);
  EXPECT(made && !lilac_mesh_write(context, made, "made.json"));
  lilac_mesh *read = lilac_mesh_read(context, "made.json");
  size_t count;
  const lilac_point *second = lilac_mesh_points(read, &count) + 1;
  EXPECT(count == 3 && second->uid == 2 && second->normd == 100 && second->norma == 200 &&
         second->y == 16384);
  const uint32_t *corners = lilac_mesh_triangles(read, &count)->points;
  EXPECT(count == 1 && corners[0] == 0 && corners[1] == 2 && corners[2] == 1);
  points[1].normd = LILAC_MESH_UNIT + 1;
  EXPECT(!lilac_mesh_new(context, points, 3, &(lilac_triangle){.points = {0, 2, 1}}, 1));
  EXPECT(!lilac_mesh_read(context, "s.lua") && lilac_context_error(context)->line == 1);
  lilac_mesh_free(made), lilac_mesh_free(read), lilac_mesh_free(NULL);
}

int main(void) {
  EXPECT(setlocale(LC_ALL, "") && atoi(lilac_version()) >= 1);
  Seen seen = {.decimal_point = *localeconv()->decimal_point};
  lilac_context *context = lilac_context_new();
  lilac_context_on_message(context, on_message, &seen);
  render(context, &seen);
  inflate_and_convert(context, &seen);
  use_meshes(context);
  EXPECT(*localeconv()->decimal_point == seen.decimal_point);
  lilac_context_free(context), lilac_context_free(NULL);
  return 0;
}
