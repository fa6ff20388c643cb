/* Gives each of Lua's strings, tables, functions and upvalues one object, and finds it again. */
#include "shader/compiler/objects.h"

#include "shader/compiler/builtins.h"
#include "shader/compiler/heap.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>
#include <string.h>

/* Two tables at the bottom of the Lua stack. They also keep the values from the collector. */
enum { OBJECT_BY_VALUE = 1, VALUE_BY_ID };

/* More than the compiler has on the Lua stack at once, apart from the arguments of real calls. */
enum { STACK_ROOM = 32 };

static Object *object_new(Compiler *c, int type) {
  Object *object = NEW(c->space, Object, 1);
  *object = (Object){.id = ++c->object_count, .type = type};
  object->value = value_finish(c, (Value){.is[OBJECT] = c->ir->all,
                                          .choice = ir_int(c->ir, 0),
                                          .options = options_new(c, &object, 1)});
  return object;
}

void objects_start(Compiler *c) {
  lua_settop(c->lua, 0);
  luaL_checkstack(c->lua, STACK_ROOM, NULL);
  lua_newtable(c->lua);
  lua_newtable(c->lua);
  c->unknown_string = object_new(c, LUA_TSTRING);
}

/* Its own slot is in every heap that it exists in. */
Object *object_make(Compiler *c, int type) {
  assert(type == LUA_TTABLE || type == LUA_TFUNCTION || type == TYPE_CELL);
  Object *object = object_new(c, type);
  object->is_made = true;
  if (type != LUA_TFUNCTION)
    slot_write(c, own_slot(c, object), value_of_kind(c, NIL));
  return object;
}

/* The object for the key on top of the stack, which stays there. */
static Object *find_or_add(Compiler *c, int type, bool *is_new) {
  lua_State *lua = c->lua;
  lua_pushvalue(lua, -1);
  lua_rawget(lua, OBJECT_BY_VALUE);
  Object *object = lua_touserdata(lua, -1);
  lua_pop(lua, 1);
  *is_new = !object;
  if (object)
    return object;

  object = object_new(c, type);
  lua_pushvalue(lua, -1);
  lua_pushlightuserdata(lua, object);
  lua_rawset(lua, OBJECT_BY_VALUE);
  lua_pushvalue(lua, -1);
  lua_rawseti(lua, VALUE_BY_ID, object->id);
  return object;
}

static Object *object_on_top(Compiler *c) {
  lua_State *lua = c->lua;
  bool is_new;
  Object *object = find_or_add(c, lua_type(lua, -1), &is_new);
  if (!is_new)
    return object;

  if (object->type == LUA_TSTRING)
    object->chars = lua_tolstring(lua, -1, &object->size);
  if (lua_iscfunction(lua, -1))
    builtin_identify(c, object);
  if (object->type == LUA_TTABLE && luaL_getmetafield(lua, -1, "__mode") != LUA_TNIL) {
    object->is_weak = true;
    lua_pop(lua, 1);
  }
  return object;
}

Constant constant_pop(Compiler *c) {
  lua_State *lua = c->lua;
  Constant constant = {NIL};
  int type = lua_type(lua, -1);
  if (type == LUA_TBOOLEAN)
    constant.kind = lua_toboolean(lua, -1) ? TRUE : FALSE;
  else if (lua_isinteger(lua, -1))
    constant = constant_int(lua_tointeger(lua, -1));
  else if (type == LUA_TNUMBER)
    constant = (Constant){FLOAT, {.scalar.f = lua_tonumber(lua, -1)}};
  else if (type != LUA_TNIL)
    constant = constant_object(object_on_top(c));
  lua_pop(lua, 1);
  return constant;
}

/* A made object is in no table that the top level left, and nil is in none either. */
void constant_push(Compiler *c, Constant constant) {
  if (constant.kind == OBJECT && constant.object == c->unknown_string)
    refuse(c, "a string that is made from a varying number is used as more than a message");

  switch (constant.kind) {
  case INTEGER:
    lua_pushinteger(c->lua, constant.scalar.i);
    break;
  case FLOAT:
    lua_pushnumber(c->lua, constant.scalar.f);
    break;
  case OBJECT:
    lua_rawgeti(c->lua, VALUE_BY_ID, constant.object->id);
    break;
  case FALSE:
  case TRUE:
    lua_pushboolean(c->lua, constant.kind == TRUE);
    break;
  default:
    lua_pushnil(c->lua);
  }
}

Constant constant_string(Compiler *c, const char *chars, size_t size) {
  lua_pushlstring(c->lua, chars, size);
  return constant_pop(c);
}

const Value *value_string(Compiler *c, const char *chars) {
  return value_of_constant(c, constant_string(c, chars, strlen(chars)));
}

const Value *value_c_function(Compiler *c, lua_CFunction function) {
  lua_pushcfunction(c->lua, function);
  return value_of_constant(c, constant_pop(c));
}

void object_load_function(Compiler *c, Object *function) {
  assert(function->type == LUA_TFUNCTION && !function->is_made && !function->builtin);
  lua_State *lua = c->lua;
  constant_push(c, constant_object(function));
  function->proto = proto_read(c->space, lua);

  function->cells = NEW(c->space, Object *, function->proto->capture_count);
  for (int i = 0; i < function->proto->capture_count; i++) {
    bool is_new;
    lua_pushlightuserdata(lua, lua_upvalueid(lua, -1, i + 1));
    Object *cell = find_or_add(c, TYPE_CELL, &is_new);
    function->cells[i] = cell;
    lua_pop(lua, 1);

    cell->chars = lua_getupvalue(lua, -1, i + 1);
    cell->initial = constant_pop(c);
  }
  lua_pop(lua, 1);
}
