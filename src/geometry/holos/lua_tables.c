/* From Lua's tables of vertices to a chunk. Its messages count from 1, as Lua does. */
#include "geometry/holos/lua_api.h"

#include "base/limits.h"
#include "base/suggest.h"

#include <assert.h>
#include <string.h>

/* Each submesh keeps two lists on the stack. The spare slots are for a vertex and a message. */
enum { LISTS_PER_SUBMESH = 2, SPARE_SLOTS = 16 };

typedef struct {
  lua_State *lua;
  Chunk chunk;
  int lists;      /* on the stack: each submesh's vertices and then its indices */
  bool is_mesh;   /* and not a call such as holos.triangles */
  size_t submesh; /* the one being worked on */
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

  size_t size;
  const char *text = lua_tolstring(lua, index, &size);
  Submesh *submesh = &builder->chunk.submeshes[builder->submesh];
  Error error;
  if (!declaration_parse(text, size, &submesh->declaration, &error))
    raise_fault(builder, "%s", error.text);
}

/* Its name is on top of the stack. */
static Primitive take_primitive(const Builder *builder) {
  lua_State *lua = builder->lua;
  if (lua_type(lua, -1) != LUA_TSTRING)
    raise_fault(builder, "primitive must be a string such as \"triangles\", but is %s",
                luaL_typename(lua, -1));

  const char *name = lua_tostring(lua, -1);
  Suggestion suggestion = suggest_start(name, strlen(name));
  for (Primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++) {
    if (!strcmp(name, primitive_name(primitive)))
      return primitive;
    suggest_offer(&suggestion, primitive_name(primitive));
  }
  raise_fault(builder, "unknown primitive \"%.80s\"; the closest is \"%s\"", name, suggestion.best);
}

static bool encode_number(lua_State *lua, Storage storage, uint64_t *bits) {
  int is_number;
  *bits = number_to_store(storage, lua_tonumberx(lua, -1, &is_number));
  return is_number;
}

static bool encode_integer(lua_State *lua, lua_Integer least, lua_Integer most, uint64_t *bits) {
  int is_integer;
  lua_Integer integer = lua_tointegerx(lua, -1, &is_integer);
  *bits = (uint64_t)integer;
  return is_integer && integer >= least && integer <= most;
}

/* With its top bit set, it is a negative integer, or a float that is too large to be an integer. */
static bool encode_wide_colour(lua_State *lua, uint64_t *bits) {
  if (encode_integer(lua, LUA_MININTEGER, LUA_MAXINTEGER, bits))
    return true;

  int is_number;
  double number = lua_tonumberx(lua, -1, &is_number);
  bool is_huge = is_number && number >= 0x1p63 && number < 0x1p64;
  if (is_huge)
    *bits = (uint64_t)number;
  return is_huge;
}

/* The value on top of the stack as it is stored. False if it is not what the storage takes. */
static bool encode(lua_State *lua, Storage storage, uint64_t *bits) {
  switch (storage) {
  case STORED_INT:
    return encode_integer(lua, INT32_MIN, INT32_MAX, bits);
  case STORED_UNSIGNED:
  case STORED_RGBA8:
    return encode_integer(lua, 0, UINT32_MAX, bits);
  case STORED_RGBA16:
    return encode_wide_colour(lua, bits);
  default:
    return encode_number(lua, storage, bits);
  }
}

/* For a message. The text lasts while the stack is left as it is. */
static const char *describe_top(lua_State *lua) {
  if (lua_type(lua, -1) == LUA_TNUMBER)
    return lua_tostring(lua, -1);
  if (lua_isnil(lua, -1))
    return "missing";
  return lua_pushfstring(lua, "a %s", luaL_typename(lua, -1));
}

static const char *describe_component(lua_State *lua, const Component *component) {
  if (component->letter)
    return lua_pushfstring(lua, "%c", component->letter);
  return lua_pushfstring(lua, "attribute %d", component->attribute);
}

/* The field's value is on top of the stack. */
static _Noreturn void raise_bad_field(const Builder *builder, size_t vertex,
                                      const VertexFormat *format, int field) {
  static const char *const wanted_by_storage[] = {
      [STORED_INT] = "an integer of 32 bits",
      [STORED_UNSIGNED] = "an unsigned integer of 32 bits",
      [STORED_FLOAT] = "a number",
      [STORED_DOUBLE] = "a number",
      [STORED_RGBA8] = "a colour 0xRRGGBBAA",
      [STORED_RGBA16] = "a colour 0xRRRRGGGGBBBBAAAA",
  };
  const Component *component = &format->components[field];
  assert(component->storage != STORED_FLAG);

  const char *wanted = wanted_by_storage[component->storage];
  const char *found = describe_top(builder->lua);
  const char *name = describe_component(builder->lua, component);
  raise_fault(builder, "vertex %zu, field %d (%s) must be %s, but is %s", vertex + 1, field + 1,
              name, wanted, found);
}

/* The field's value is on top of the stack. */
static void write_field(const Builder *builder, const Submesh *submesh, const VertexFormat *format,
                        size_t vertex, int field) {
  const Component *component = &format->components[field];
  uint8_t *bytes = builder->chunk.bytes;
  if (component->storage == STORED_FLAG) {
    bytes[submesh->edge_flags + vertex] = (uint8_t)lua_toboolean(builder->lua, -1);
    return;
  }

  uint64_t bits;
  if (!encode(builder->lua, component->storage, &bits))
    raise_bad_field(builder, vertex, format, field);
  put_big_endian(bytes + submesh->vertices + vertex * format->size + component->offset,
                 storage_size(component->storage), bits);
}

/* The vertex is on top of the stack. */
static void write_vertex(const Builder *builder, const Submesh *submesh, const VertexFormat *format,
                         size_t vertex) {
  lua_State *lua = builder->lua;
  if (!lua_istable(lua, -1))
    raise_fault(builder, "vertex %zu must be a table, but is %s", vertex + 1, describe_top(lua));

  for (int field = 0; field < format->count; field++) {
    lua_geti(lua, -1, field + 1);
    write_field(builder, submesh, format, vertex, field);
    lua_pop(lua, 1);
  }

  if (lua_rawgeti(lua, -1, format->count + 1) != LUA_TNIL)
    raise_fault(builder, "vertex %zu has a field %d, but its declaration, %s, has only %d",
                vertex + 1, format->count + 1, declaration_text(&submesh->declaration).text,
                format->count);
  lua_pop(lua, 1);
}

/* The index is on top of the stack. */
static void write_index(const Builder *builder, const Submesh *submesh, size_t position) {
  uint64_t vertex;
  if (!encode_integer(builder->lua, 0, (lua_Integer)submesh->vertex_count - 1, &vertex))
    raise_fault(
        builder,
        "index %zu is %s, which is out of range: indices count from 0, and there are %u vertices",
        position + 1, describe_top(builder->lua), submesh->vertex_count);

  put_big_endian(builder->chunk.bytes + submesh->indices + position * submesh->index_size,
                 submesh->index_size, vertex);
}

static void write_submesh(const Builder *builder) {
  lua_State *lua = builder->lua;
  const Submesh *submesh = &builder->chunk.submeshes[builder->submesh];
  int vertex_list = builder->lists + LISTS_PER_SUBMESH * (int)builder->submesh;
  int index_list = vertex_list + 1;
  VertexFormat format;
  vertex_format(&submesh->declaration, &format);

  for (size_t i = 0; i < submesh->vertex_count; i++) {
    lua_geti(lua, vertex_list, (lua_Integer)i + 1);
    write_vertex(builder, submesh, &format, i);
    lua_pop(lua, 1);
  }
  for (size_t i = 0; i < submesh->index_count; i++) {
    lua_geti(lua, index_list, (lua_Integer)i + 1);
    write_index(builder, submesh, i);
    lua_pop(lua, 1);
  }
}

/* Lua owns the bytes, so they count against its limit and an error leaks nothing. */
static void push_chunk(Builder *builder) {
  Chunk *chunk = &builder->chunk;
  chunk_lay_out(chunk);
  chunk->bytes = lua_newuserdatauv(builder->lua, chunk->size, 0);
  memset(chunk->bytes, 0, chunk->size);

  chunk_write_frame(chunk);
  for (builder->submesh = 0; builder->submesh < chunk->count; builder->submesh++)
    write_submesh(builder);
}

void push_chunk_of_call(lua_State *lua, Primitive primitive, int declaration, int vertices) {
  assert(declaration > 0 && vertices > 0);

  /* No initialiser: that would zero every submesh, and a script may make a great many calls. */
  Builder builder;
  builder.lua = lua;
  builder.lists = vertices;
  builder.is_mesh = false;
  builder.submesh = 0;
  builder.chunk.count = 1;
  builder.chunk.submeshes[0] = (Submesh){.primitive = primitive};

  take_declaration(&builder, declaration, "the first argument");
  builder.chunk.submeshes[0].vertex_count = list_length(&builder, vertices, "the vertex list");
  push_chunk(&builder);
}

/* Without its indices a submesh would still draw, but wrongly. */
static void refuse_misnamed_indices(const Builder *builder, int fields) {
  lua_State *lua = builder->lua;
  lua_pushnil(lua);
  while (lua_next(lua, fields)) {
    if (lua_type(lua, -2) == LUA_TSTRING && lua_istable(lua, -1)) {
      const char *key = lua_tostring(lua, -2);
      if (!strncasecmp(key, "ind", strlen("ind")))
        raise_fault(builder, "it has \"%s\", but indices go in \"index_list\"", key);
    }
    lua_pop(lua, 1);
  }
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
  take_declaration(builder, lua_gettop(lua), "vertex_declaration");
  lua_settop(lua, fields);

  lua_getfield(lua, fields, "vertex_list");
  submesh->vertex_count = list_length(builder, lua_gettop(lua), "vertex_list");
  if (lua_getfield(lua, fields, "index_list") != LUA_TNIL)
    submesh->index_count = list_length(builder, lua_gettop(lua), "index_list");
  else
    refuse_misnamed_indices(builder, fields);
  lua_remove(lua, fields);
}

void push_chunk_of_table(lua_State *lua, int table) {
  assert(table > 0);

  lua_Integer count = luaL_len(lua, table);
  if (count > MOST_SUBMESHES)
    sandbox_raise(lua, "a mesh may have up to %d submeshes, but this has %lld", MOST_SUBMESHES,
                  count);
  if (count <= 0 && lua_getfield(lua, table, "vertex_list") != LUA_TNIL)
    sandbox_raise(lua, "a mesh is a list of submeshes: put another pair of braces around this one");

  luaL_checkstack(lua, LISTS_PER_SUBMESH * MOST_SUBMESHES + SPARE_SLOTS, NULL);
  Builder builder = {.lua = lua,
                     .chunk = {.count = (uint32_t)MAX(count, 0)},
                     .lists = lua_gettop(lua) + 1,
                     .is_mesh = true};
  for (builder.submesh = 0; builder.submesh < builder.chunk.count; builder.submesh++)
    take_submesh(&builder, table);
  push_chunk(&builder);
}
