/* lilac inflate */
#include "app/cli/art_options.h"

#include "app/jobs/art_outputs.h"
#include "base/limits.h"
#include "geometry/mesh/write.h"
#include "render/pipeline/map_picture.h"

typedef struct {
  FigureOptions figure;
  int most_triangles;
} Request;

static bool inflate(const char *art_path, const char *output_path, const Reporter *reporter,
                    void *context, Error *error) {
  Request *request = context;
  request->figure.inflate.reporter = reporter;
  return inflate_to_file(art_path, output_path, &request->figure, request->most_triangles, error);
}

static int run(Invocation *invocation) {
  Request request = {{.mesh_path = option_value(invocation, "mesh"),
                      .is_directx = option_choice(invocation, "mode"),
                      .depth = option_depth(invocation)}};
  if (!option_inflate(invocation, &request.figure.inflate) ||
      !option_triangles(invocation, LIMIT_FITTED_TRIANGLES, &request.most_triangles))
    return EXIT_BAD_USAGE;
  const char *output = option_value(invocation, "out");
  MeshSyntax syntax;
  bool writes_mesh = output && mesh_syntax_of_path(output, &syntax);
  for (const char *const *name = (const char *const[]){"mesh", "mode", "depth", NULL}; *name;
       name++)
    if (writes_mesh && option_is_set(invocation, *name))
      return usage_error(invocation, "--%s is for a normal map: give -o the ending .png", *name);
  if (output && !writes_mesh && option_is_set(invocation, "triangles"))
    return usage_error(invocation, "--triangles is for a mesh: give -o the ending .lmesh or .json");
  return for_each_art(invocation, inflate, &request);
}

const Command inflate_command = {
    .name = "inflate",
    .operands = "ART.png...",
    .summary = "make a normal map or a mesh from flat art",
    .description = "Blow up the art's silhouette like a balloon, and write its normals.",
    .example = "lilac inflate hero.png -o hero_normals.png --lines",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .may_write_mesh = true,
    .options =
        (const Option[]){
            {"out", 'o', "OUT", "a map (.png or -), a mesh (.lmesh, .json), or a folder/ for maps"},
            OPTIONS_INFLATE,
            OPTION_MESH,
            {"mode", 0, MAP_MODE_NAMES, "whether the map's green is up or down (opengl)"},
            OPTION_DEPTH,
            OPTION_TRIANGLES,
            {0},
        },
    .run = run,
};
