/* Calls. Every call is inlined, once for each function that the lanes may hold. */
#include "shader/compiler/calls.h"

#include "shader/compiler/builtins.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/heap.h"
#include "shader/compiler/indexing.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/trace.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>

enum {
  DEEPEST_CALL = 60,         /* each level is several frames of the C stack */
  MOST_REAL_CALLS = 4096,    /* for one call in the script; each is an item of a look-up */
  MOST_OPTIONAL_CASES = 256, /* of an integer, for a caller with another way to the result */
  MOST_REAL_VALUES = 64,     /* arguments or results, which are kept in arrays on the stack */
  LONGEST_STRING = 4096,     /* a pattern may take long over a longer one */
  SPARE_STACK = 8,           /* for the function, and for turning Lua's values into objects */
};

/* A builtin sees a definite number of arguments. */
static Values call_builtin(Compiler *c, Object *function, Values arguments) {
  arguments = values_of(c, arguments.count, arguments.items);
  for (int i = 0; i < arguments.count; i++) {
    const Value *argument = value_here(c, arguments.items[i]);
    arguments.items[i] = argument;
    if (!argument->is[ABSENT])
      continue;

    Fork fork = fork_begin(c);
    if (fork_case(&fork, argument->is[ABSENT]))
      fork_yield(&fork, call_builtin(c, function, (Values){i, arguments.items}));
    arguments.items[i] = value_only(c, argument, PRESENT);
    if (fork_case(&fork, ir_not(c->ir, argument->is[ABSENT])))
      fork_yield(&fork, call_builtin(c, function, arguments));
    return fork_end(&fork);
  }
  return builtin_call(c, function, arguments);
}

static Values call_object(Compiler *c, Object *object, Values arguments) {
  if (object->type != LUA_TFUNCTION)
    return value_call(c, value_metafield(c, object->value, "__call"),
                      values_append(c, VALUES(c, object->value), arguments));
  if (object->builtin)
    return call_builtin(c, object, object->bound ? VALUES(c, object->bound) : arguments);

  if (!object->proto)
    object_load_function(c, object);
  return trace_function(c, object, arguments);
}

Values value_call(Compiler *c, const Value *function, Values arguments) {
  function = require_kinds(c, function, OBJECTS);
  const Options *options = function->options;
  if (!c->path.lanes || !options)
    return (Values){0};
  if (options->distinct_count > MOST_FORKS)
    refuse(c, "one call may reach too many different functions");
  if (++c->depth > DEEPEST_CALL)
    refuse(c, "calls nest more than %d deep, as in recursion whose depth varies", DEEPEST_CALL);

  Fork fork = fork_begin(c);
  for (size_t i = 0; i < options->distinct_count; i++)
    if (fork_case(&fork, value_is_object(c, function, options->distinct[i])))
      fork_yield(&fork, call_object(c, options->distinct[i], arguments));
  c->depth--;
  return fork_end(&fork);
}

/* Every combination of the arguments' cases. Arguments with one index, as in s:sub(i, i), move
 * together. */
typedef struct {
  int argument_count;
  Cases cases[MOST_REAL_VALUES];
  size_t strides[MOST_REAL_VALUES];
  size_t count;
  Ref index;
} Combinations;

static bool is_passable(Compiler *c, Constant item, bool takes_tables) {
  if (item.kind != OBJECT)
    return true;
  Object *object = item.object;
  if (object->type == LUA_TSTRING)
    return object->chars && object->size <= LONGEST_STRING;

  if (!takes_tables || object->is_made)
    return false;
  if (object->type == LUA_TTABLE)
    note_whole_read(c, object);
  return true;
}

static bool combine(Compiler *c, Values arguments, bool takes_tables, size_t most_cases,
                    Combinations *all) {
  Ir *ir = c->ir;
  all->argument_count = arguments.count;
  all->count = 1;
  all->index = ir_int(ir, 0);
  if (arguments.count > MOST_REAL_VALUES)
    return false;

  for (int i = 0; i < arguments.count; i++) {
    Cases *cases = &all->cases[i];
    if (!value_cases(c, arguments.items[i], most_cases, cases))
      return false;
    for (size_t k = 0; k < cases->count; k++)
      if (!is_passable(c, cases->items[k], takes_tables))
        return false;

    /* The search ends at this argument itself, if not before. */
    int twin = 0;
    while (all->cases[twin].index != cases->index || all->cases[twin].count != cases->count)
      twin++;
    all->strides[i] = twin < i ? all->strides[twin] : all->count;
    if (twin < i || cases->count == 1)
      continue;

    all->index = ir_binary(ir, OP_IADD, all->index,
                           ir_binary(ir, OP_IMUL, cases->index, ir_int(ir, (int64_t)all->count)));
    all->count *= cases->count;
    if (all->count > MOST_REAL_CALLS + c->most_part_texts)
      return false;
  }
  return true;
}

/* Leaves the results on the stack and returns how many, or -1 for an error. */
static int call_once(Compiler *c, Constant function, const Combinations *all, size_t which) {
  lua_State *lua = c->lua;
  int base = lua_gettop(lua);
  luaL_checkstack(lua, all->argument_count + SPARE_STACK, NULL);
  constant_push(c, function);
  for (int i = 0; i < all->argument_count; i++)
    constant_push(c, all->cases[i].items[which / all->strides[i] % all->cases[i].count]);

  int status = lua_pcall(lua, all->argument_count, LUA_MULTRET, 0);
  int count = lua_gettop(lua) - base;
  if (status == LUA_ERRMEM || count > MOST_REAL_VALUES)
    give_up_too_large(c->space);
  if (!lua_checkstack(lua, SPARE_STACK))
    give_up_too_large(c->space);
  if (status != LUA_OK)
    lua_pop(lua, 1);
  spend(c, 1);
  return status == LUA_OK ? count : -1;
}

/* A result that some calls do not give stays zeroed for them, which is ABSENT. */
static Values call_each(Compiler *c, Constant callee, const Combinations *all) {
  Constant *columns[MOST_REAL_VALUES] = {0};
  int column_count = 0;
  Scalar *fails = NEW(c->space, Scalar, all->count);
  for (size_t which = 0; which < all->count; which++) {
    int count = call_once(c, callee, all, which);
    fails[which].i = count < 0;
    column_count = MAX(column_count, count);
    for (int i = count - 1; i >= 0; i--) {
      if (!columns[i])
        columns[i] = NEW(c->space, Constant, all->count);
      columns[i][which] = constant_pop(c);
    }
  }
  raise_if(c, ir_lookup_mask(c->ir, all->index, fails, all->count));

  Values results = {column_count, NEW(c->space, const Value *, column_count)};
  for (int i = 0; i < column_count; i++)
    results.items[i] = value_of_cases(c, (Cases){all->index, all->count, columns[i]});
  return results;
}

bool call_for_real(Compiler *c, const Value *function, Values arguments, bool takes_tables,
                   Values *results) {
  Constant callee;
  if (!value_as_constant(function, &callee))
    return false;
  assert(callee.kind == OBJECT && callee.object->builtin);

  Combinations all;
  size_t most_cases = callee.object->builtin->needs_cases ? MOST_REAL_CALLS : MOST_OPTIONAL_CASES;
  if (!combine(c, arguments, takes_tables, most_cases, &all))
    return false;
  *results = call_each(c, callee, &all);
  return true;
}
