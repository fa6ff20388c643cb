/* The metavariables that a load script's header can set, and the checks on their values. */
#include "render/project/load_header.h"

#include "base/limits.h"
#include "base/suggest.h"

#include <assert.h>
#include <string.h>

#define DEFAULT_FUNCTION "render"

/* Those before RFUNC are required. */
typedef enum { WIDTH, HEIGHT, RSCRIPT, RFUNC, VARIABLE_COUNT } Variable;

static const struct {
  const char *name, *example;
} variables[VARIABLE_COUNT] = {
    [WIDTH] = {"width", "1920"},
    [HEIGHT] = {"height", "1080"},
    [RSCRIPT] = {"rscript", "\"shade.lua\""},
    [RFUNC] = {"rfunc", "\"render\""},
};

bool is_plain_name(const char *name) {
  const char *end = name;
  while (is_word_character(*end))
    end++;
  return end > name && !*end;
}

static bool find_variable(const Token *name, Variable *variable, Error *error) {
  Suggestion suggestion = suggest_start(name->start, (size_t)name->size);
  for (Variable candidate = 0; candidate < VARIABLE_COUNT; candidate++) {
    if (token_is_word(name, variables[candidate].name)) {
      *variable = candidate;
      return true;
    }
    suggest_offer(&suggestion, variables[candidate].name);
  }

  fail_at(error, name->place, "unknown metavariable \"%.*s\"", TOKEN_SHOWN(name));
  if (!suggest_hint(&suggestion, error))
    message_hint(error, "the header can set width, height, rscript and rfunc");
  return false;
}

static bool read_side(const Token *value, const char *name, int *side, Error *error) {
  if (!token_integer(value, side, error))
    return false;
  if (*side < 1)
    return fail_at(error, value->place, "the %s must be at least 1", name);
  if (*side > LIMIT_IMAGE_SIDE)
    return fail_at(error, value->place, "the %s is over the limit of %d pixels a side", name,
                   LIMIT_IMAGE_SIDE);
  return true;
}

static bool read_script_path(LoadScript *script, const Token *value, Error *error) {
  script->script_path = token_string(value, error);
  if (!script->script_path)
    return false;

  script->script_place = value->place;
  if (!script->script_path[0])
    return fail_at(error, value->place, "the path is empty");
  return true;
}

static bool read_function_name(LoadScript *script, const Token *value, Error *error) {
  script->function = token_string(value, error);
  if (!script->function)
    return false;

  script->function_place = value->place;
  if (!is_plain_name(script->function) || is_digit(script->function[0]))
    return fail_at(error, value->place,
                   "the function's name (rfunc) must be ASCII letters, digits and underscores, and "
                   "may not start with a digit");
  return true;
}

static bool set_variable(LoadScript *script, Variable variable, const Token *value, Error *error) {
  const char *name = variables[variable].name;
  bool is_integer = variable == WIDTH || variable == HEIGHT;
  if (value->kind != (is_integer ? TOKEN_NUMBER : TOKEN_STRING)) {
    fail_at(error, value->place, "%%%s needs %s", name,
            is_integer ? "an integer" : "a string in double quotes");
    return fail_hint(error, "for example: %%%s %s;", name, variables[variable].example);
  }

  switch (variable) {
  case WIDTH:
    return read_side(value, name, &script->width, error);
  case HEIGHT:
    return read_side(value, name, &script->height, error);
  case RSCRIPT:
    return read_script_path(script, value, error);
  default:
    assert(variable == RFUNC);
    return read_function_name(script, value, error);
  }
}

/* metavariable = '%' name value ';'
 *
 * `lines` has the line that set each variable, or 0. */
static bool read_metavariable(LoadScript *script, Tokenizer *tokenizer, int lines[VARIABLE_COUNT],
                              Error *error) {
  Token name;
  if (!shastina_next(tokenizer, &name, error))
    return false;
  Variable variable;
  if (!find_variable(&name, &variable, error))
    return false;

  if (lines[variable])
    return fail_at(error, name.place, "%%%s is set twice: it is already set on line %d",
                   variables[variable].name, lines[variable]);
  lines[variable] = text_line_at(tokenizer->text, name.place.offset);

  Token value;
  if (!shastina_next(tokenizer, &value, error))
    return false;
  if (!set_variable(script, variable, &value, error))
    return false;
  return shastina_close(tokenizer, variables[variable].name, error);
}

static bool check_required(const int lines[VARIABLE_COUNT], Place header_end, Error *error) {
  for (Variable variable = 0; variable < RFUNC; variable++) {
    if (lines[variable])
      continue;
    const char *name = variables[variable].name;
    fail_at(error, header_end, "the header ends here, but the required %%%s is missing", name);
    return fail_hint(error, "add a line such as %%%s %s; before this", name,
                     variables[variable].example);
  }
  return true;
}

/* header = '%lilac-load;' { metavariable } */
bool load_header_parse(LoadScript *script, Tokenizer *tokenizer, Token *token, Error *error) {
  assert(!script->script_path && !script->function);
  if (!shastina_signature(tokenizer, "lilac-load", error))
    return false;

  int lines[VARIABLE_COUNT] = {0};
  for (;;) {
    if (!shastina_next(tokenizer, token, error))
      return false;
    if (token->kind != TOKEN_META_OPEN)
      break;
    if (!read_metavariable(script, tokenizer, lines, error))
      return false;
  }
  if (!check_required(lines, token->place, error))
    return false;

  if (!script->function) {
    script->function = strdup(DEFAULT_FUNCTION);
    script->function_place = script->script_place;
    if (!script->function)
      return fail_memory(error);
  }
  return true;
}
