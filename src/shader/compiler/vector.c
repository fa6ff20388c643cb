/* One attempt after another, until one compiles or no other could do better. */
#include "shader/compiler/builtins.h"

#include <stdio.h>
#include <string.h>

enum { MOST_STEPS = 2000000, MOST_BYTES = 160 << 20, MOST_REGISTERS = 8192 };

void spend(Compiler *c, size_t steps) {
  c->session->steps += (long)steps;
  if (c->session->steps > MOST_STEPS)
    give_up_too_large(c->space);
}

/* The debug library can give metatables to types that otherwise have none. */
static void refuse_tampering(Compiler *c) {
  lua_State *lua = c->lua;
  int top = lua_gettop(lua);
  lua_pushnil(lua), lua_pushboolean(lua, true), lua_pushinteger(lua, 0),
      lua_pushcfunction(lua, lua_gettop);
  for (int i = top + 1; i <= top + 4; i++)
    if (lua_getmetatable(lua, i) || lua_gethook(lua))
      refuse_effect(c, "the debug library has changed how Lua behaves");
  lua_settop(lua, top);
}

static Ref colour_part(Compiler *c, Values results, int index, Ref otherwise) {
  if (index >= results.count || !c->path.lanes)
    return otherwise;
  const Value *value = value_here(c, results.items[index]);
  Ref is_absent = value->is[ABSENT];
  value = value_only(c, value, ~(1U << ABSENT));
  if (value->options)
    value = values_at(c, value_call(c, builtin_named(c, "tonumber"), VALUES(c, value)), 0);
  raise_if(c, ir_and(c->ir, ir_not(c->ir, is_absent), value_is(c, value, ~(unsigned)NUMBERS)));
  Join join = join_by_condition(c->ir, c->path.lanes, is_absent);
  return ir_select(c->ir, &join, otherwise, value->number);
}

static Roots colour_of(Compiler *c, Values results) {
  Ir *ir = c->ir;
  Ref has[5] = {0};
  for (int i = 0; i < MIN(results.count, 5); i++)
    has[i] = ir_not(ir, results.items[i]->is[ABSENT]);
  raise_if(
      c, ir_or(ir, ir_or(ir, ir_not(ir, has[0]), has[4]), ir_and(ir, has[1], ir_not(ir, has[2]))));
  Roots roots = {{colour_part(c, results, 0, ir_float(ir, 0))}};
  for (int i = 1; i < 4; i++)
    roots.colour[i] = colour_part(c, results, i, i < 3 ? roots.colour[0] : ir_float(ir, 1));
  roots.redo = ir_solid(ir, c->redo);
  return roots;
}

static const Program *compile(Compiler *c) {
  ir_start(c->ir, c->space);
  objects_start(c);
  refuse_tampering(c);
  c->path.lanes = c->ir->all;
  lua_pushglobaltable(c->lua);
  const Value *globals = value_of_constant(c, constant_pop(c));
  const Value *function = value_index(c, globals, value_string(c, c->request->function));
  Roots roots = colour_of(c, value_call(c, function, (Values){0}));
  const Program *program = program_assemble(c->ir, &roots, c->request->instruction_set);
  if (program->vectors.count > MOST_REGISTERS)
    give_up_too_large(c->space);
  return program;
}

static const Program *attempt(lua_State *lua, const VectorRequest *request, Session *session,
                              Workspace *space) {
  arena_free(&space->arena);
  space->arena.limit = MOST_BYTES;
  session->has_suspect = false;
  session->proto = NULL;
  if (setjmp(space->escape))
    return NULL;
  Ir ir;
  return compile(
      &(Compiler){.space = space, .ir = &ir, .lua = lua, .request = request, .session = session});
}

void vector_compile(lua_State *lua, const VectorRequest *request, VectorResult *result) {
  Session session = {0};
  Workspace *space = &result->space;
  char first_reason[sizeof space->reason] = "out of memory";
  for (bool goes_on = builtins_find(&session, request->api); goes_on;) {
    result->program = attempt(lua, request, &session, space);
    if (result->program)
      return;
    /* The first reason is the one that the author can act on. */
    if (!session.unrolled_count || session.has_effect) {
      memcpy(first_reason, space->reason, sizeof first_reason);
      snprintf(result->source, sizeof result->source, "%s",
               session.proto ? session.proto->source : "");
      result->line = session.proto ? session.proto->lines[session.pc] : 0;
    }
    goes_on = session.has_suspect && !session.has_effect && !space->is_too_large &&
              session.unrolled_count < MOST_ATTEMPTS;
    if (goes_on)
      session.unrolled[session.unrolled_count++] = session.suspect;
  }
  memcpy(space->reason, first_reason, sizeof first_reason);
  arena_free(&space->arena);
}
