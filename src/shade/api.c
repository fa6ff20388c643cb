/* The lilac_ functions of a render script. docs/script-api.md describes each. */
#include "shade/script.h"

#include "base/suggest.h"
#include "layer/kinds.h"

#include <lauxlib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Every function has two upvalues. */
#define LAYERS_BY_NAME lua_upvalueindex(1)
#define FUNCTION_NAME lua_upvalueindex(2)

/* Raises an error that starts with the function's name. It does not return. */
PRINTF_LIKE(2, 3) static _Noreturn void raise_error(lua_State *lua, const char *format, ...) {
  char text[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  sandbox_raise(lua, "%s: %s", lua_tostring(lua, FUNCTION_NAME), text);
}

static Script *rendering_script(lua_State *lua) {
  Script *script = sandbox_owner(lua);
  if (!script->is_rendering)
    raise_error(lua, "there is no pixel yet: call it only while rendering, from the function %s",
                script->options.function);
  return script;
}

static Layer *find_layer(lua_State *lua, int argument) {
  luaL_checkstring(lua, argument);
  lua_pushvalue(lua, argument);
  lua_rawget(lua, LAYERS_BY_NAME);
  Layer *layer = lua_touserdata(lua, -1);
  lua_pop(lua, 1);
  return layer;
}

static KnownName *known_name(Script *script, const void *address) {
  return &script->known_names[(uintptr_t)address / 16 % COUNT_OF(script->known_names)];
}

static Layer *layer_argument(lua_State *lua, int argument) {
  Script *script = sandbox_owner(lua);
  const void *address = lua_topointer(lua, argument);
  if (address && known_name(script, address)->address == address)
    return known_name(script, address)->layer;
  Layer *layer = find_layer(lua, argument);
  if (layer) return layer;
  const char *name = lua_tostring(lua, argument);
  Suggestion suggestion = suggest_start(name, strlen(name));
  ARRAY_EACH (known, &script->options.layers->layers) suggest_offer(&suggestion, (*known)->name);
  if (!suggestion.best[0])
    raise_error(lua, "there is no resource \"%.200s\"; declare it in the load script", name);
  raise_error(lua, "there is no resource \"%.200s\"; the closest is \"%s\"", name, suggestion.best);
}

static _Noreturn void raise_wrong_kind(lua_State *lua, const Layer *layer, const char *wanted) {
  raise_error(lua, "\"%.200s\" is %s, where %s is needed", layer->name, layer->kind->noun, wanted);
}

static SampleCache *new_cache(lua_State *lua, const Layer *layer, Channel channel) {
  if (!layer_has_channel(layer, channel))
    raise_wrong_kind(lua, layer,
                     channel >= CHANNEL_DEPTH    ? "a drawing"
                     : channel >= CHANNEL_NORMAL ? "a mesh"
                                                 : "an image");
  SampleCache *cache = calloc(1, sizeof *cache);
  if (!cache) raise_error(lua, "out of memory");
  cache->samples = samples_in(&cache->buffer);
  cache->facts = layer_channel_facts(layer, channel);
  return cache;
}

static const SampleCache *sample(lua_State *lua, Script *script, int argument, Channel channel) {
  Layer *layer = layer_argument(lua, argument);
  SampleCache **slot = &script->caches[layer->index * CHANNEL_COUNT + channel];
  SampleCache *cache = *slot ? *slot : (*slot = new_cache(lua, layer, channel));
  if (cache->span_number != script->span_number) {
    layer_sample(layer, channel, script->filled, script->span, &cache->samples);
    cache->span_number = script->span_number;
  }
  return cache;
}

static int push_channel(lua_State *lua, Channel channel) {
  Script *script = rendering_script(lua);
  const SampleCache *cache = sample(lua, script, 1, channel);
  const Samples *samples = &cache->samples;
  if (!span_mask_has(&samples->present, script->pixel)) {
    lua_pushnil(lua);
    return 1;
  }
  for (int i = 0; i < cache->facts.planes; i++) {
    double value = samples->planes[i][script->pixel];
    if (cache->facts.is_integer)
      lua_pushinteger(lua, (lua_Integer)value);
    else
      lua_pushnumber(lua, value);
  }
  return cache->facts.planes;
}

static int api_attribute(lua_State *lua) {
  lua_Integer index = luaL_checkinteger(lua, 2);
  if (index < 0 || index >= MOST_ATTRIBUTES)
    raise_error(lua, "the index must be from 0 to %d", MOST_ATTRIBUTES - 1);
  return push_channel(lua, CHANNEL_ATTRIBUTE + (Channel)index);
}

static int api_depth(lua_State *lua) { return push_channel(lua, CHANNEL_DEPTH); }
static int api_uv(lua_State *lua) { return push_channel(lua, CHANNEL_UV); }
static int api_image(lua_State *lua) { return push_channel(lua, CHANNEL_COLOUR); }
static int api_data(lua_State *lua) { return push_channel(lua, CHANNEL_DATA); }
static int api_mesh(lua_State *lua) { return push_channel(lua, CHANNEL_POLAR); }
static int api_normal(lua_State *lua) { return push_channel(lua, CHANNEL_NORMAL); }

static int api_pos(lua_State *lua) {
  const Script *script = rendering_script(lua);
  lua_pushinteger(lua, script_x(script));
  lua_pushinteger(lua, script_y(script));
  return 2;
}

static _Noreturn void raise_unknown_colour(lua_State *lua, const Layer *layer, uint32_t rgb) {
  const Palette *palette = layer_palette(layer);
  int nearest = palette_nearest(palette, rgb);
  if (nearest < 0)
    raise_error(lua, "the palette \"%s\" is empty, so %06x has no name", layer->name, rgb);
  const PaletteEntry *entry = &palette->entries.items[nearest];
  raise_error(lua,
              "the colour %06x is not in the palette \"%s\"; the closest is %06x \"%.200s\", which "
              "a third argument \"nearest\" would give",
              rgb, layer->name, entry->rgb, entry->name);
}

static int api_rpal(lua_State *lua) {
  Script *script = rendering_script(lua);
  const Layer *layer = layer_argument(lua, 1);
  if (layer->kind != &palette_layer) raise_wrong_kind(lua, layer, "a palette");
  uint32_t rgb = (uint32_t)sample(lua, script, 2, CHANNEL_RGB8)->samples.planes[0][script->pixel];
  const char *mode = luaL_optstring(lua, 3, NULL);
  if (mode && strcmp(mode, "nearest") != 0)
    raise_error(lua, "unknown mode \"%.200s\": the third argument can only be \"nearest\"", mode);
  const Palette *palette = layer_palette(layer);
  int index = (mode ? palette_nearest : palette_find)(palette, rgb);
  if (index < 0) raise_unknown_colour(lua, layer, rgb);
  lua_pushstring(lua, palette->entries.items[index].name);
  return 1;
}

static int api_sample(lua_State *lua) {
  Layer *layer = layer_argument(lua, 1);
  if (layer->kind != &texture_layer) raise_wrong_kind(lua, layer, "a texture");
  double x = luaL_checknumber(lua, 2), y = luaL_checknumber(lua, 3), rgba[4];
  if (!isfinite(x) || !isfinite(y)) raise_error(lua, "the position is not a finite number");
  texture_sample(layer, x, y, rgba);
  for (int i = 0; i < 4; i++) lua_pushnumber(lua, rgba[i]);
  return 4;
}

static int api_rendering(lua_State *lua) {
  const Script *script = sandbox_owner(lua);
  lua_pushboolean(lua, script->is_rendering);
  return 1;
}

static int api_dim(lua_State *lua) {
  const Script *script = sandbox_owner(lua);
  lua_pushinteger(lua, script->options.layers->width);
  lua_pushinteger(lua, script->options.layers->height);
  return 2;
}

static int api_rfunc(lua_State *lua) {
  const Script *script = sandbox_owner(lua);
  lua_pushstring(lua, script->options.function);
  return 1;
}

static int api_type(lua_State *lua) {
  const Layer *layer = find_layer(lua, 1);
  lua_pushstring(lua, layer ? layer->kind->type : "undef");
  return 1;
}

static int api_log(lua_State *lua) {
  size_t size;
  luaL_checkany(lua, 1);
  const char *text = luaL_tolstring(lua, 1, &size);
  sandbox_log(lua, text, size);
  return 0;
}

const luaL_Reg script_api[] = {
    {"lilac_rendering", api_rendering},
    {"lilac_dim", api_dim},
    {"lilac_rfunc", api_rfunc},
    {"lilac_type", api_type},
    {"lilac_log", api_log},
    {"lilac_param", sandbox_parameter},
    {"lilac_sample", api_sample},
    {"lilac_pos", api_pos},
    {"lilac_image", api_image},
    {"lilac_data", api_data},
    {"lilac_rpal", api_rpal},
    {"lilac_mesh", api_mesh},
    {"lilac_normal", api_normal},
    {"lilac_depth", api_depth},
    {"lilac_uv", api_uv},
    {"lilac_attribute", api_attribute},
    {NULL, NULL},
};

void script_open_api(lua_State *lua) {
  Script *script = sandbox_owner(lua);
  lua_newtable(lua);
  ARRAY_EACH (layer, &script->options.layers->layers) {
    lua_pushstring(lua, (*layer)->name);
    *known_name(script, lua_topointer(lua, -1)) = (KnownName){lua_topointer(lua, -1), *layer};
    lua_pushlightuserdata(lua, *layer);
    lua_rawset(lua, -3);
  }
  for (const luaL_Reg *function = script_api; function->name; function++) {
    lua_pushvalue(lua, -1);
    lua_pushstring(lua, function->name);
    lua_pushcclosure(lua, function->func, 2);
    lua_setglobal(lua, function->name);
  }
  lua_pop(lua, 1);
}
