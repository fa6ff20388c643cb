/* From Lua's tables of vertices to a chunk. Submeshes, vertices and fields count from 1, as in Lua.
 */
#include "geometry/holos/lua_api.h"

#include "base/limits.h"
#include "base/suggest.h"

#include <string.h>

typedef struct {
  lua_State *lua;
  Chunk chunk;
  int lists; /* on the stack: each submesh's vertices and then its indices */
  bool is_mesh;
  size_t submesh;
} Builder;

PRINTF_LIKE(2, 3)
static _Noreturn void raise_fault(const Builder *builder, const char *format, ...) {
  Error fault;
  va_list arguments;
  va_start(arguments, format);
  message_format(&fault, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  if (builder->is_mesh)
    sandbox_raise(builder->lua, "submesh %zu: %s", builder->submesh + 1, fault.text);
  sandbox_raise(builder->lua, "holos.%s: %s", primitive_name(builder->chunk.submeshes[0].primitive),
                fault.text);
}

static uint32_t list_length(const Builder *builder, int index, const char *name) {
  lua_State *lua = builder->lua;
  if (!lua_istable(lua, index))
    raise_fault(builder, "%s must be a table, but is %s", name, luaL_typename(lua, index));
  lua_Integer length = luaL_len(lua, index);
  if (length < 0 || length > 3 * (lua_Integer)LIMIT_PRIMITIVES)
    raise_fault(builder, "%s is too long", name);
  /* A list that starts at 0 would silently lose its first item. */
  if (lua_rawgeti(lua, index, 0) != LUA_TNIL)
    raise_fault(builder, "%s has an item 0, but Lua's lists start at 1", name);
  lua_pop(lua, 1);
  return (uint32_t)length;
}

static void take_declaration(Builder *builder, int index, const char *name) {
  lua_State *lua = builder->lua;
  if (lua_type(lua, index) != LUA_TSTRING)
    raise_fault(builder, "%s must be a string such as \"xyC\", but is %s", name,
                luaL_typename(lua, index));
  Error error;
  size_t size;
  const char *text = lua_tolstring(lua, index, &size);
  if (!declaration_parse(text, size, &builder->chunk.submeshes[builder->submesh].declaration,
                         &error))
    raise_fault(builder, "%s", error.text);
}

static Primitive take_primitive(const Builder *builder) {
  const char *name =
      lua_type(builder->lua, -1) == LUA_TSTRING ? lua_tostring(builder->lua, -1) : NULL;
  if (!name)
    raise_fault(builder, "primitive must be a string such as \"triangles\", but is %s",
                luaL_typename(builder->lua, -1));
  Suggestion suggestion = suggest_start(name, strlen(name));
  for (Primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++) {
    if (!strcmp(name, primitive_name(primitive)))
      return primitive;
    suggest_offer(&suggestion, primitive_name(primitive));
  }
  raise_fault(builder, "unknown primitive \"%.80s\"; the closest is \"%s\"", name, suggestion.best);
}

/* The value on top of the stack as it is stored, or else what it should have been. */
static const char *encode(lua_State *lua, Storage storage, uint64_t *bits) {
  int is_number;
  int is_integer;
  double number = lua_tonumberx(lua, -1, &is_number);
  if (storage == STORED_FLOAT || storage == STORED_DOUBLE) {
    *bits = number_to_store(storage, number);
    return is_number ? NULL : "a number";
  }
  lua_Integer integer = lua_tointegerx(lua, -1, &is_integer);
  *bits = (uint64_t)integer;
  if (storage == STORED_INT)
    return is_integer && integer >= INT32_MIN && integer <= INT32_MAX ? NULL
                                                                      : "an integer of 32 bits";
  if (storage != STORED_RGBA16) {
    if (is_integer && integer >= 0 && integer <= UINT32_MAX)
      return NULL;
    return storage == STORED_RGBA8 ? "a colour 0xRRGGBBAA" : "an unsigned integer of 32 bits";
  }
  bool is_huge = !is_integer && is_number && number >= 0x1p63 && number < 0x1p64;
  if (is_huge)
    *bits = (uint64_t)number;
  return is_integer || is_huge ? NULL : "a colour 0xRRRRGGGGBBBBAAAA";
}

static const char *describe_top(lua_State *lua) {
  return lua_type(lua, -1) == LUA_TNUMBER ? lua_tostring(lua, -1)
         : lua_isnil(lua, -1)             ? "missing"
                                          : lua_pushfstring(lua, "a %s", luaL_typename(lua, -1));
}

static _Noreturn void raise_bad_field(const Builder *builder, size_t vertex,
                                      const VertexFormat *format, int field, const char *wanted) {
  const Component *component = &format->components[field];
  const char *found = describe_top(builder->lua);
  const char *name = component->letter
                         ? lua_pushfstring(builder->lua, "%c", component->letter)
                         : lua_pushfstring(builder->lua, "attribute %d", component->attribute);
  raise_fault(builder, "vertex %zu, field %d (%s) must be %s, but is %s", vertex + 1, field + 1,
              name, wanted, found);
}

static void write_vertex(const Builder *builder, const Submesh *submesh, const VertexFormat *format,
                         size_t vertex) {
  lua_State *lua = builder->lua;
  uint8_t *bytes = builder->chunk.bytes;
  if (!lua_istable(lua, -1))
    raise_fault(builder, "vertex %zu must be a table, but is %s", vertex + 1, describe_top(lua));
  for (int field = 0; field < format->count; field++, lua_pop(lua, 1)) {
    const Component *component = &format->components[field];
    lua_geti(lua, -1, field + 1);
    if (component->storage == STORED_FLAG) {
      bytes[submesh->edge_flags + vertex] = (uint8_t)lua_toboolean(lua, -1);
      continue;
    }
    uint64_t bits;
    const char *wanted = encode(lua, component->storage, &bits);
    if (wanted)
      raise_bad_field(builder, vertex, format, field, wanted);
    put_big_endian(bytes + submesh->vertices + vertex * format->size + component->offset,
                   storage_size(component->storage), bits);
  }
  if (lua_rawgeti(lua, -1, format->count + 1) != LUA_TNIL)
    raise_fault(builder, "vertex %zu has a field %d, but its declaration, %s, has only %d",
                vertex + 1, format->count + 1, declaration_text(&submesh->declaration).text,
                format->count);
  lua_pop(lua, 1);
}

static void write_submesh(const Builder *builder) {
  lua_State *lua = builder->lua;
  const Submesh *submesh = &builder->chunk.submeshes[builder->submesh];
  int lists = builder->lists + 2 * (int)builder->submesh;
  VertexFormat format;
  vertex_format(&submesh->declaration, &format);
  for (size_t i = 0; i < submesh->vertex_count; i++, lua_pop(lua, 1)) {
    lua_geti(lua, lists, (lua_Integer)i + 1);
    write_vertex(builder, submesh, &format, i);
  }
  for (size_t i = 0; i < submesh->index_count; i++, lua_pop(lua, 1)) {
    int is_integer;
    lua_geti(lua, lists + 1, (lua_Integer)i + 1);
    lua_Integer vertex = lua_tointegerx(lua, -1, &is_integer);
    if (!is_integer || vertex < 0 || vertex >= submesh->vertex_count)
      raise_fault(
          builder,
          "index %zu is %s, which is out of range: indices count from 0, and there are %u vertices",
          i + 1, describe_top(lua), submesh->vertex_count);
    put_big_endian(builder->chunk.bytes + submesh->indices + i * submesh->index_size,
                   submesh->index_size, (uint64_t)vertex);
  }
}

/* Lua owns the bytes, so they count against its limit and an error leaks nothing. */
static void push_chunk(Builder *builder) {
  Chunk *chunk = &builder->chunk;
  chunk_lay_out(chunk);
  chunk->bytes = memset(lua_newuserdatauv(builder->lua, chunk->size, 0), 0, chunk->size);
  chunk_write_frame(chunk);
  for (builder->submesh = 0; builder->submesh < chunk->count; builder->submesh++)
    write_submesh(builder);
}

void push_chunk_of_call(lua_State *lua, Primitive primitive, int declaration, int vertices) {
  Builder builder;
  builder.lua = lua, builder.lists = vertices, builder.is_mesh = false, builder.submesh = 0;
  builder.chunk.count = 1;
  builder.chunk.submeshes[0] = (Submesh){primitive};
  take_declaration(&builder, declaration, "the first argument");
  builder.chunk.submeshes[0].vertex_count = list_length(&builder, vertices, "the vertex list");
  push_chunk(&builder);
}

/* Without its indices a submesh would still draw, but wrongly. */
static void refuse_misnamed_indices(const Builder *builder, int fields) {
  lua_State *lua = builder->lua;
  for (lua_pushnil(lua); lua_next(lua, fields); lua_pop(lua, 1))
    if (lua_type(lua, -2) == LUA_TSTRING && lua_istable(lua, -1) &&
        !strncasecmp(lua_tostring(lua, -2), "ind", 3))
      raise_fault(builder, "it has \"%s\", but indices go in \"index_list\"",
                  lua_tostring(lua, -2));
}

/* Leaves its vertices and indices on the stack. */
static void take_submesh(Builder *builder, int table) {
  lua_State *lua = builder->lua;
  Submesh *submesh = &builder->chunk.submeshes[builder->submesh];
  if (lua_geti(lua, table, (lua_Integer)builder->submesh + 1) != LUA_TTABLE)
    raise_fault(builder, "it must be a table, but is %s", describe_top(lua));
  int fields = lua_gettop(lua);
  lua_getfield(lua, fields, "primitive");
  submesh->primitive = take_primitive(builder);
  lua_getfield(lua, fields, "vertex_declaration");
  take_declaration(builder, fields + 2, "vertex_declaration");
  lua_settop(lua, fields);
  lua_getfield(lua, fields, "vertex_list");
  submesh->vertex_count = list_length(builder, fields + 1, "vertex_list");
  if (lua_getfield(lua, fields, "index_list") != LUA_TNIL)
    submesh->index_count = list_length(builder, fields + 2, "index_list");
  else
    refuse_misnamed_indices(builder, fields);
  lua_remove(lua, fields);
}

void push_chunk_of_table(lua_State *lua, int table) {
  lua_Integer count = luaL_len(lua, table);
  if (count > MOST_SUBMESHES)
    sandbox_raise(lua, "a mesh may have up to %d submeshes, but this has %lld", MOST_SUBMESHES,
                  count);
  if (count <= 0 && lua_getfield(lua, table, "vertex_list") != LUA_TNIL)
    sandbox_raise(lua, "a mesh is a list of submeshes: put another pair of braces around this one");
  luaL_checkstack(lua, 2 * MOST_SUBMESHES + 16, NULL);
  Builder builder = {lua, {.count = (uint32_t)MAX(count, 0)}, lua_gettop(lua) + 1, true};
  for (; builder.submesh < builder.chunk.count; builder.submesh++)
    take_submesh(&builder, table);
  push_chunk(&builder);
}
