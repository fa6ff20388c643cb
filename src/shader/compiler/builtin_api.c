/* The script API. */
#include "shader/compiler/builtins.h"

#include <math.h>
#include <string.h>

static Values position(Compiler *c, Values arguments, int variant) {
  (void)arguments, (void)variant;
  const ResourceSet *resources = c->request->resources;
  Ref x = ir_bounded(c->ir, (NodeKey){OP_PIXEL_X, TYPE_INT}, int_range(0, resources->width - 1));
  Ref y = ir_bounded(c->ir, (NodeKey){OP_PIXEL_Y, TYPE_INT}, int_range(0, resources->height - 1));
  return VALUES(c, value_integer(c, x), value_integer(c, y));
}

static Values is_rendering(Compiler *c, Values arguments, int variant) {
  (void)arguments, (void)variant;
  return VALUES(c, value_of_kind(c, TRUE));
}

/* The default may vary, so only the name goes to the real function. */
static Values parameter(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Values results;
  const Value *function = builtin_named(c, "lilac_param");
  if (!call_for_real(c, function, VALUES(c, values_at(c, arguments, 0)), false, &results))
    refuse(c, "the name of a parameter varies too much");
  const Value *given = values_at(c, results, 0);
  return VALUES(c, value_if(c, given->is[NIL], values_at(c, arguments, 1),
                            value_only(c, given, ~(unsigned)NOTHING)));
}

/* NULL for what is no string. */
static const char *string_of(Compiler *c, Constant constant) {
  if (constant.kind == INTEGER || constant.kind == FLOAT)
    refuse(c, "a number is passed as a name");
  if (constant.kind != OBJECT || constant.object->type != LUA_TSTRING)
    return NULL;
  const Object *string = constant.object;
  if (!string->chars || strlen(string->chars) != string->size)
    refuse(c, "a name is not plain text");
  return string->chars;
}

static Resource *resource_named(Compiler *c, Constant name) {
  const char *chars = string_of(c, name);
  return chars ? resources_find(c->request->resources, chars) : NULL;
}

/* Equal reads share their data, and so their node. */
static const ResourceRead *resource_read(Compiler *c, Resource *resource, Channel channel,
                                         bool takes_nearest) {
  size_t name[] = {resource->index, channel, takes_nearest};
  void **known = intern(c->space, &c->resource_reads, name, sizeof name);
  if (!*known)
    *known = workspace_copy(c->space, &(ResourceRead){resource, channel, takes_nearest}, 1,
                            sizeof(ResourceRead));
  return *known;
}

static Ref sample_node(Compiler *c, Resource *resource, Channel channel) {
  return ir_node(
      c->ir, (NodeKey){OP_SAMPLE, TYPE_TUPLE, .data = resource_read(c, resource, channel, false)});
}

static Values read_channel(Compiler *c, Values arguments, int channel) {
  Constant name;
  if (!constant_argument(c, arguments, 0, &name))
    return for_each_case(c, read_channel, arguments, channel, 0);
  Resource *resource = resource_named(c, name);
  if (!resource || !resource_has_channel(resource, channel))
    return raise_error(c);
  Ref tuple = sample_node(c, resource, channel);
  ChannelFacts facts = resource_channel_facts(resource, channel);
  Range range = float_range(facts.low, facts.high);
  range.may_be_nan = isinf(facts.high);
  Ref is_present = facts.may_be_absent ? ir_part(c->ir, tuple, PART_PRESENT, range) : c->ir->all;
  Values results = {facts.planes, NEW(c->space, const Value *, facts.planes)};
  for (int i = 0; i < results.count; i++) {
    Value parts = {.is[FLOAT] = is_present, .number = ir_part(c->ir, tuple, i, range)};
    if (facts.is_integer) {
      parts.is[INTEGER] = is_present, parts.is[FLOAT] = NULL;
      parts.integer = ir_unary(c->ir, OP_TO_INT, parts.number);
    }
    parts.is[i ? ABSENT : NIL] = ir_not(c->ir, is_present);
    results.items[i] = value_finish(c, parts);
  }
  return results;
}

static Values read_attribute(Compiler *c, Values arguments, int variant) {
  Constant index;
  number_argument(c, arguments, 1);
  if (!constant_argument(c, arguments, 1, &index))
    return for_each_case(c, read_attribute, arguments, variant, 1);
  index = key_normalised(index);
  if (index.kind != INTEGER || index.scalar.i < 0 || index.scalar.i >= ATTRIBUTE_CHANNELS)
    return raise_error(c);
  return read_channel(c, arguments, CHANNEL_ATTRIBUTE + (int)index.scalar.i);
}

static Values name_in_palette(Compiler *c, Values arguments, int variant) {
  Ir *ir = c->ir;
  Constant names[3];
  for (int i = 0; i < 3; i++)
    if (!constant_argument(c, arguments, i, &names[i]))
      return for_each_case(c, name_in_palette, arguments, variant, i);
  Resource *resource = resource_named(c, names[0]);
  Resource *image = resource_named(c, names[1]);
  const char *mode = string_of(c, names[2]);
  bool takes_nearest = mode && !strcmp(mode, "nearest");
  if (!resource || !resource->kind->names || !image || !resource_has_channel(image, CHANNEL_RGB8) ||
      (names[2].kind != NIL && !takes_nearest) || !resource->kind->names->count(resource))
    return raise_error(c);
  const ColourNames *palette = resource->kind->names;
  int64_t count = (int64_t)palette->count(resource);
  Ref rgb = ir_part(ir, sample_node(c, image, CHANNEL_RGB8), 0, float_range(0, 0xffffff));
  NodeKey search = {
      OP_PALETTE, TYPE_INT, {rgb}, .data = resource_read(c, resource, CHANNEL_RGB8, takes_nearest)};
  Ref entry = ir_bounded(ir, search, int_range(0, count - takes_nearest));
  raise_if(c, ir_binary(ir, OP_IEQ, entry, ir_int(ir, count)));
  Constant *items = NEW(c->space, Constant, count);
  for (int64_t i = 0; i < count; i++)
    items[i] = constant_string(c, palette->name(resource, (size_t)i),
                               strlen(palette->name(resource, (size_t)i)));
  return VALUES(c, value_of_cases(c, (Cases){entry, (size_t)count, items}));
}

static Values sample_texture(Compiler *c, Values arguments, int variant) {
  Ir *ir = c->ir;
  Constant name;
  if (!constant_argument(c, arguments, 0, &name))
    return for_each_case(c, sample_texture, arguments, variant, 0);
  Resource *resource = resource_named(c, name);
  if (!resource || !resource->kind->colours_at)
    return raise_error(c);
  NodeKey key = {OP_TEXTURE, TYPE_TUPLE, .data = resource_read(c, resource, CHANNEL_COLOUR, false)};
  for (int i = 0; i < 2; i++) {
    key.in[i] = number_argument(c, arguments, i + 1)->number;
    raise_if(c, ir_not(ir, ir_binary(ir, OP_LT, ir_unary(ir, OP_ABS, key.in[i]),
                                     ir_float(ir, INFINITY))));
  }
  Values results = {4, NEW(c->space, const Value *, 4)};
  /* Interpolation may round a little past its ends. */
  for (int i = 0; i < 4; i++)
    results.items[i] =
        value_float(c, ir_part(ir, ir_node(ir, key), i, float_range(-1e-9, 1 + 1e-9)));
  return results;
}

const Builtin api_builtins[] = {
    {"lilac_attribute", read_attribute},
    {"lilac_depth", read_channel, CHANNEL_DEPTH},
    {"lilac_uv", read_channel, CHANNEL_UV},
    {"lilac_data", read_channel, CHANNEL_DATA},
    {"lilac_dim"},
    {"lilac_image", read_channel, CHANNEL_COLOUR},
    {"lilac_mesh", read_channel, CHANNEL_POLAR},
    {"lilac_normal", read_channel, CHANNEL_NORMAL},
    {"lilac_param", parameter},
    {"lilac_pos", position},
    {"lilac_rendering", is_rendering},
    {"lilac_rfunc"},
    {"lilac_rpal", name_in_palette},
    {"lilac_sample", sample_texture},
    {"lilac_type"},
    {0},
};
