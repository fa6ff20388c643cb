/* Lilac's C interface.
 *
 * The library has no global state, and never exits or prints. Every callback runs on the thread
 * that made the call, and must return normally. The locale and the floating-point modes change no
 * result.
 *
 * Options are structs in which zero asks for the default, as does a NULL in place of one. Start
 * them from zeros, as a designated initialiser does: later versions will use the reserved words.
 *
 * An output file appears whole or not at all. A picture's path may be "-" for standard output; as
 * with any write, a closed pipe then raises SIGPIPE. */
#ifndef LILAC_LILAC_H
#define LILAC_LILAC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LILAC_VERSION_MAJOR 1
#define LILAC_VERSION_MINOR 0
#define LILAC_VERSION_PATCH 0

/* Of the library that is running, as "major.minor.patch". The string is never freed. */
const char *lilac_version(void);

typedef enum {
  LILAC_OK,
  LILAC_FAILED,   /* lilac_context_error says why */
  LILAC_CANCELLED /* a callback returned false */
} lilac_status;

/* Messages */

typedef enum {
  LILAC_MESSAGE_ERROR,
  LILAC_MESSAGE_WARNING,
  LILAC_MESSAGE_NOTE,
  LILAC_MESSAGE_LOG /* a line that a script printed */
} lilac_message_kind;

/* No string is NULL; one that does not apply is empty. They may hold any bytes of a user's file. */
typedef struct {
  lilac_message_kind kind;
  const char *text;
  const char *path;
  int line, column;    /* from 1, in characters; 0 if the message has no place in a text */
  const char *excerpt; /* that line, or the part of it around the column */
  const char *hint;    /* how to mend it */
  const char *trace;   /* a Lua traceback */
} lilac_message;

/* The message lasts until the callback returns. */
typedef void (*lilac_message_callback)(void *user, const lilac_message *message);

/* Called while rendering or inflating, with a fraction that never falls and ends at 1. Returning
 * false cancels the call. */
typedef bool (*lilac_progress_callback)(void *user, double fraction);

/* Contexts */

/* Holds callbacks, what scripts are given, and the last error. It serves one call at a time, and
 * must not be changed during one. Calls with different contexts may run at once. */
typedef struct lilac_context lilac_context;

/* NULL if memory runs out. */
lilac_context *lilac_context_new(void);

/* Accepts NULL. */
void lilac_context_free(lilac_context *context);

/* The callback hears every message, errors too. Either callback may be NULL. */
void lilac_context_on_message(lilac_context *context, lilac_message_callback callback, void *user);
void lilac_context_on_progress(lilac_context *context, lilac_progress_callback callback,
                               void *user);

/* Gives scripts a value for lilac_param, or with NULL takes it away. Both strings are copied. */
lilac_status lilac_context_set_param(lilac_context *context, const char *name, const char *value);

/* A trusted script has all of Lua, so it can use files, run programs and end the process. */
void lilac_context_set_trust(lilac_context *context, bool is_trusted);

/* The first error of the last call that can fail, or NULL if that call succeeded. It lasts until
 * the next such call. */
const lilac_message *lilac_context_error(const lilac_context *context);

/* Rendering */

typedef struct {
  int preview;   /* render only every nth pixel of every nth row */
  int depth;     /* 8, the default, or 16 bits a sample */
  int threads;   /* by default, one for each processor */
  bool is_small; /* write a smaller file, more slowly */
  uint64_t reserved[8];
} lilac_render_options;

/* Renders a load script to a PNG file. */
lilac_status lilac_script_render(lilac_context *context, const char *script_path,
                                 const char *png_path, const lilac_render_options *options);

typedef struct {
  int y;             /* from 0 at the top */
  int width, height; /* of the picture that is made */
  int depth;
  const void *pixels; /* sRGB red, green, blue and straight alpha, each a uint8_t or a uint16_t */
} lilac_row;

/* The row lasts until the callback returns. Returning false cancels the call. */
typedef bool (*lilac_row_callback)(void *user, const lilac_row *row);

/* Renders a load script to a callback, which gets the rows in order. */
lilac_status lilac_script_render_rows(lilac_context *context, const char *script_path,
                                      lilac_row_callback callback, void *user,
                                      const lilac_render_options *options);

/* Files of any format */

/* Checks a file and all that it refers to. The message callback hears of each fault. This and
 * lilac_file_convert run the top level of scripts. */
lilac_status lilac_file_check(lilac_context *context, const char *path);

/* Which picture to take from a file of art. */
typedef struct {
  int frame;         /* of an animation, from 1; with 0, the first */
  int width, height; /* of an SVG; with 0, its own */
  int reserved;
} lilac_art_choice;

typedef struct {
  bool repairs; /* mend what can be mended in a mesh without guessing */
  uint64_t reserved[6];
  lilac_art_choice art;
} lilac_convert_options;

/* Writes art, a mesh, a holos file or a scene in the format that the output's ending names. */
lilac_status lilac_file_convert(lilac_context *context, const char *input_path,
                                const char *output_path, const lilac_convert_options *options);

/* Inflating */

typedef struct {
  const char *mask_path;  /* a picture that is light where the shape is */
  const char *lines_path; /* a picture of lines that shape the surface */
  bool uses_lines;        /* let the art's own dark ink do that */
  double height;          /* multiplies the depth, by up to 100; 0 is taken as 1 */
  int columns, rows;      /* the cells of a sprite sheet */
  bool is_directx;        /* for a normal map: green is down */
  int depth;              /* for a normal map: 8, the default, or 16 bits a sample */
  int triangles;          /* for a mesh: the most that it may have, by default 1024 */
  uint64_t reserved[6];
  lilac_art_choice art;
} lilac_inflate_options;

/* Writes the form of flat art as a mesh if the output ends in .lmesh or .json, and otherwise as a
 * normal map. */
lilac_status lilac_art_inflate(lilac_context *context, const char *art_path,
                               const char *output_path, const lilac_inflate_options *options);

/* Meshes */

/* The side of a mesh's square, a full tilt, and a full turn. */
enum { LILAC_MESH_UNIT = 16384 };

typedef struct {
  uint32_t uid;          /* its name in JSON; a 0 given to lilac_mesh_new is its index plus one */
  uint16_t normd, norma; /* the normal's tilt, and its angle from the right toward the top */
  uint16_t x, y;         /* from the bottom left */
} lilac_point;

typedef struct {
  uint32_t points[3]; /* indices */
} lilac_triangle;

/* A valid mesh of normals. It never changes, so threads may share it, and it needs no context to
 * last. */
typedef struct lilac_mesh lilac_mesh;

/* Reads either syntax, without its comments or other properties. NULL on failure. */
lilac_mesh *lilac_mesh_read(lilac_context *context, const char *path);

/* Copies the arrays, and repairs them: it sets their order and winding, and drops triangles that
 * are repeated or have no area, and points that no triangle uses. So indices may change, but uids
 * do not. NULL on failure. */
lilac_mesh *lilac_mesh_new(lilac_context *context, const lilac_point *points, size_t point_count,
                           const lilac_triangle *triangles, size_t triangle_count);

/* Accepts NULL. */
void lilac_mesh_free(lilac_mesh *mesh);

/* The arrays last as long as the mesh. `count` may be NULL. */
const lilac_point *lilac_mesh_points(const lilac_mesh *mesh, size_t *count);
const lilac_triangle *lilac_mesh_triangles(const lilac_mesh *mesh, size_t *count);

/* The path's ending, .lmesh or .json, names the syntax. */
lilac_status lilac_mesh_write(lilac_context *context, const lilac_mesh *mesh, const char *path);

#ifdef __cplusplus
}
#endif

#endif
