/* lilac bake: a mesh as a normal map. */
#include "app/cli/options.h"

#include "app/jobs/bake.h"

static int run(Invocation *invocation) {
  BakeOptions options = {.mode = (BakeMode)option_choice(invocation, "mode"),
                         .mask_path = option_value(invocation, "mask"),
                         .depth = option_depth(invocation),
                         .reporter = &invocation->console->reporter};

  const char *output = option_picture_path(invocation);
  if (!output)
    return EXIT_BAD_USAGE;
  if (!option_pair(invocation, "size", &options.width, &options.height))
    return EXIT_BAD_USAGE;
  bool has_size = options.width != 0;
  bool has_mask = options.mask_path != NULL;
  if (has_size == has_mask)
    return usage_error(invocation, "bake needs either --size or --mask, and not both");

  Error error;
  bool ok = bake_to_png(invocation->operands.items[0], output, &options, &error);
  return exit_status(invocation, ok, &error);
}

const Command bake_command = {
    .name = "bake",
    .operands = "MESH",
    .summary = "write a mesh as a normal map",
    .description = "Write a mesh as a normal map. It needs -o, and --size or --mask.",
    .example = "lilac bake head.lmesh -o head_normals.png --size 512x512 --mode opengl",
    .fewest_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            OPTION_OUT_PNG,
            {"size", 0, "WxH", "the size in pixels"},
            {"mask", 0, "MASK", "gives the size; the mesh is absent where it is dark"},
            {"mode", 0, BAKE_MODE_NAMES, "the encoding (vector); game engines take the last two"},
            OPTION_DEPTH,
            {0},
        },
    .run = run,
};
