#include "render/project/load_header.h"

#include "base/limits.h"
#include "base/suggest.h"

#include <string.h>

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
  for (*variable = 0; *variable < VARIABLE_COUNT; ++*variable) {
    if (token_is_word(name, variables[*variable].name))
      return true;
    suggest_offer(&suggestion, variables[*variable].name);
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
  return *side <= LIMIT_IMAGE_SIDE ||
         fail_at(error, value->place, "the %s is over the limit of %d pixels a side", name,
                 LIMIT_IMAGE_SIDE);
}

static bool set_variable(LoadScript *script, Variable variable, const Token *value, Error *error) {
  const char *name = variables[variable].name;
  bool is_integer = variable == WIDTH || variable == HEIGHT;
  if (value->kind != (is_integer ? TOKEN_NUMBER : TOKEN_STRING)) {
    fail_at(error, value->place, "%%%s needs %s", name,
            is_integer ? "an integer" : "a string in double quotes");
    return fail_hint(error, "for example: %%%s %s;", name, variables[variable].example);
  }
  if (is_integer)
    return read_side(value, name, variable == WIDTH ? &script->width : &script->height, error);
  char *string = token_string(value, error);
  if (!string)
    return false;
  if (variable == RSCRIPT) {
    script->script_path = string;
    script->script_place = value->place;
    return string[0] || fail_at(error, value->place, "the path is empty");
  }
  script->function = string;
  script->function_place = value->place;
  return (is_plain_name(string) && !is_digit(string[0])) ||
         fail_at(error, value->place,
                 "the function's name (rfunc) must be ASCII letters, digits and underscores, and "
                 "may not start with a digit");
}

/* metavariable = '%' name value ';' */
static bool read_metavariable(LoadScript *script, Tokenizer *tokenizer, int lines[VARIABLE_COUNT],
                              Error *error) {
  Token name;
  Token value;
  Variable variable;
  if (!shastina_next(tokenizer, &name, error) || !find_variable(&name, &variable, error))
    return false;
  if (lines[variable])
    return fail_at(error, name.place, "%%%s is set twice: it is already set on line %d",
                   variables[variable].name, lines[variable]);
  lines[variable] = text_line_at(tokenizer->text, name.place.offset);
  return shastina_next(tokenizer, &value, error) && set_variable(script, variable, &value, error) &&
         shastina_close(tokenizer, variables[variable].name, error);
}

/* header = '%lilac-load;' { metavariable } */
bool load_header_parse(LoadScript *script, Tokenizer *tokenizer, Token *token, Error *error) {
  int lines[VARIABLE_COUNT] = {0};
  if (!shastina_signature(tokenizer, "lilac-load", error))
    return false;
  for (;;) {
    if (!shastina_next(tokenizer, token, error))
      return false;
    if (token->kind != TOKEN_META_OPEN)
      break;
    if (!read_metavariable(script, tokenizer, lines, error))
      return false;
  }
  for (Variable variable = 0; variable < RFUNC; variable++) {
    if (lines[variable])
      continue;
    const char *name = variables[variable].name;
    fail_at(error, token->place, "the header ends here, but the required %%%s is missing", name);
    return fail_hint(error, "add a line such as %%%s %s; before this", name,
                     variables[variable].example);
  }
  if (script->function)
    return true;
  script->function = strdup("render");
  script->function_place = script->script_place;
  return script->function || fail_memory(error);
}
