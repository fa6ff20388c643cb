/* Each lane goes to the table itself, to a handler, or on to the next table of a chain. */
#include "shader/compiler/indexing.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/raw_tables.h"
#include "shader/compiler/value_cases.h"

/* Far beyond any hierarchy of classes, and an end to a chain that is a cycle. */
enum { LONGEST_CHAIN = 32 };

const Value *value_metafield(Compiler *c, const Value *value, const char *name) {
  const Value *metatable = value_metatable(c, value);
  const Value *nil = value_of_kind(c, NIL);
  if (!metatable->options)
    return nil;

  const Value *field = table_raw_get(c, value_only(c, metatable, OBJECTS), value_string(c, name));
  return value_if(c, metatable->is[OBJECT], field, nil);
}

/* Which way each lane goes. The rest have raised an error. */
typedef struct {
  const Value *object, *tables, *found, *handler;
  Ref is_raw, calls, forwards;
} Route;

/* `found` is read only if the caller or a handler needs it, since reading may count as state. */
static Route find_route(Compiler *c, const Value *object, const Value *key, bool is_store,
                        int depth) {
  Ir *ir = c->ir;
  if (depth > LONGEST_CHAIN)
    refuse(c, "a chain of __index or __newindex tables is too long");

  Route route = {.object = require_kinds(c, object, OBJECTS)};
  const char *event = is_store ? "__newindex" : "__index";
  Ref is_table = value_has_type(c, route.object, LUA_TTABLE);
  route.tables = value_only_type(c, route.object, LUA_TTABLE, true);
  route.found = value_of_kind(c, NIL);
  route.handler = route.found;

  if (is_store)
    route.handler = value_metafield(c, route.object, event);
  if (!is_store || !value_must_be(route.handler, NOTHING))
    route.found = table_raw_get(c, route.tables, key);
  Ref is_missing = ir_or(ir, ir_not(ir, is_table), route.found->is[NIL]);
  if (!is_store && is_missing)
    route.handler = value_metafield(c, route.object, event);
  raise_if(c, ir_and(ir, ir_not(ir, is_table), route.handler->is[NIL]));

  Ref is_handled = ir_and(ir, is_missing, ir_not(ir, route.handler->is[NIL]));
  Ref is_function = value_has_type(c, route.handler, LUA_TFUNCTION);
  route.is_raw = ir_not(ir, is_handled);
  route.calls = ir_and(ir, is_handled, is_function);
  route.forwards = ir_and(ir, is_handled, ir_not(ir, is_function));
  return route;
}

static Values call_route(Compiler *c, const Route *route, Values arguments) {
  const Value *function = value_only_type(c, route->handler, LUA_TFUNCTION, true);
  return value_call(c, function, values_append(c, VALUES(c, route->object), arguments));
}

static const Value *next_in_chain(Compiler *c, const Route *route) {
  return value_only_type(c, value_only(c, route->handler, SOMETHING), LUA_TFUNCTION, false);
}

static const Value *index_at_depth(Compiler *c, const Value *object, const Value *key, int depth) {
  Route route = find_route(c, object, key, false, depth);
  if (route.is_raw == c->ir->all)
    return route.found;

  Fork fork = fork_begin(c);
  if (fork_case(&fork, route.calls))
    fork_yield(&fork, VALUES(c, values_at(c, call_route(c, &route, VALUES(c, key)), 0)));
  if (fork_case(&fork, route.forwards))
    fork_yield(&fork, VALUES(c, index_at_depth(c, next_in_chain(c, &route), key, depth + 1)));
  if (fork_case(&fork, route.is_raw))
    fork_yield(&fork, VALUES(c, value_here(c, route.found)));
  return values_at(c, fork_end(&fork), 0);
}

const Value *value_index(Compiler *c, const Value *object, const Value *key) {
  return index_at_depth(c, object, key, 0);
}

static void store_at_depth(Compiler *c, const Value *object, const Value *key, const Value *value,
                           int depth) {
  Route route = find_route(c, object, key, true, depth);
  Fork fork = fork_begin(c);
  if (fork_case(&fork, route.calls)) {
    call_route(c, &route, VALUES(c, key, value));
    fork_yield(&fork, (Values){0});
  }
  if (fork_case(&fork, route.forwards)) {
    store_at_depth(c, next_in_chain(c, &route), key, value, depth + 1);
    fork_yield(&fork, (Values){0});
  }
  if (fork_case(&fork, route.is_raw)) {
    table_raw_set(c, route.tables, key, value);
    fork_yield(&fork, (Values){0});
  }
  fork_end(&fork);
}

void value_store(Compiler *c, const Value *object, const Value *key, const Value *value) {
  store_at_depth(c, object, key, value, 0);
}
