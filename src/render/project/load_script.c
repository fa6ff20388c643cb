/* The body of a load script: a stack of values, and the operations that take them. */
#include "render/project/load_header.h"

#include "base/limits.h"
#include "base/path.h"
#include "base/suggest.h"
#include "render/resources/kinds.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Place place;
  char *string; /* NULL in a number */
  int32_t number;
} Operand;

typedef struct {
  LoadScript *script;
  ARRAY(Operand) stack;
} Parser;

static const struct {
  const char *name;
  bool is_anchor, leaves_seam;
} edit_operations[] = {
    {"anchor", true, false},
    {"anchor_seam", true, true},
    {"fuse", false, false},
    {"fuse_seam", false, true},
};

static bool push(Parser *parser, const Token *token, Error *error) {
  if (!array_reserve(&parser->stack, 1))
    return fail_memory(error);
  Operand *operand = &parser->stack.items[parser->stack.count++];
  *operand = (Operand){.place = token->place};
  if (token->kind == TOKEN_NUMBER)
    return token_integer(token, &operand->number, error);
  operand->string = token_string(token, error);
  return operand->string != NULL;
}

static void drop(Parser *parser, size_t count) {
  while (count--)
    free(parser->stack.items[--parser->stack.count].string);
}

/* The top of the stack, if it is two strings and then numbers, `count` values in all. */
static Operand *operands_of(Parser *parser, const Token *operation, size_t count, Error *error) {
  size_t held = parser->stack.count;
  size_t good = 0;
  Operand *operands = held < count ? NULL : parser->stack.items + held - count;
  while (operands && good < count && (operands[good].string != NULL) == (good < 2))
    good++;
  if (good == count)
    return operands;
  if (operands)
    fail_at(error, operands[good].place, "%.*s needs %s here", TOKEN_SHOWN(operation),
            good < 2 ? "a string in double quotes" : "an integer");
  else
    fail_at(error, operation->place, "%.*s needs %zu values before it, but the stack holds %zu",
            TOKEN_SHOWN(operation), count, held);
  message_hint(error, "write %s %.*s", count == 2 ? "\"name\" \"path\"" : "\"mesh\" \"mesh\" x y",
               TOKEN_SHOWN(operation));
  return NULL;
}

static const DeclaredResource *find_declaration(const LoadScript *script, const char *name) {
  ARRAY_EACH (declaration, &script->declarations)
    if (!strcmp(declaration->name, name))
      return declaration;
  return NULL;
}

static bool check_new_name(const LoadScript *script, const Operand *name, Error *error) {
  if (!is_plain_name(name->string)) {
    fail_at(error, name->place,
            "a resource name must be one or more ASCII letters, digits and underscores");
    if (strchr(name->string, '.'))
      message_hint(error, "the name comes first, and then the path");
    return false;
  }
  const DeclaredResource *earlier = find_declaration(script, name->string);
  if (earlier)
    return fail_at(error, name->place, "the resource \"%s\" is already declared on line %d",
                   name->string, text_line_at(name->place.text, earlier->name_place.offset));
  return script->declarations.count < LIMIT_RESOURCES ||
         fail_at(error, name->place, "too many resources: the limit is %d", LIMIT_RESOURCES);
}

/* declaration = name path kind */
static bool declare(Parser *parser, const Token *token, const ResourceKind *kind, Error *error) {
  Operand *name = operands_of(parser, token, 2, error);
  if (!name || !check_new_name(parser->script, name, error))
    return false;
  const Operand *path = name + 1;
  if (!path->string[0])
    return fail_at(error, path->place, "the path is empty");
  if (kind->ending && !path_has_ending(path->string, kind->ending))
    return fail_at(error, path->place, "the path of %s must have the %s extension, %s", kind->noun,
                   kind->format, kind->ending);
  DeclaredResource declaration = {kind, name->string, path->string, name->place, path->place};
  if (!array_push(&parser->script->declarations, declaration))
    return fail_memory(error);
  parser->stack.count -= 2;
  return true;
}

static bool find_mesh(const LoadScript *script, const Operand *name, size_t *index, Error *error) {
  const DeclaredResource *found = find_declaration(script, name->string);
  if (found) {
    *index = (size_t)(found - script->declarations.items);
    return found->kind == &mesh_resource ||
           fail_at(error, name->place, "\"%s\" is %s, where a mesh is needed", name->string,
                   found->kind->noun);
  }
  Suggestion suggestion = suggest_start(name->string, strlen(name->string));
  ARRAY_EACH (declaration, &script->declarations)
    if (declaration->kind == &mesh_resource)
      suggest_offer(&suggestion, declaration->name);
  fail_at(error, name->place, "no mesh \"%s\" is declared before this", name->string);
  if (suggestion.best[0])
    message_hint(error, "the closest is \"%s\"", suggestion.best);
  return false;
}

static bool take_coordinate(const Operand *operand, int *coordinate, Error *error) {
  *coordinate = operand->number;
  return (*coordinate >= 0 && *coordinate <= MESH_UNIT) ||
         fail_at(error, operand->place, "%d is out of range: mesh coordinates run from 0 to 16384",
                 *coordinate);
}

/* edit = mesh mesh x y ('anchor' | 'anchor_seam' | 'fuse' | 'fuse_seam') */
static bool add_edit(Parser *parser, const Token *token, size_t which, Error *error) {
  MeshEdit edit = {.is_anchor = edit_operations[which].is_anchor,
                   .leaves_seam = edit_operations[which].leaves_seam,
                   .place = token->place};
  const Operand *operands = operands_of(parser, token, 4, error);
  if (!operands || !find_mesh(parser->script, &operands[0], &edit.first, error) ||
      !find_mesh(parser->script, &operands[1], &edit.second, error) ||
      !take_coordinate(&operands[2], &edit.x, error) ||
      !take_coordinate(&operands[3], &edit.y, error))
    return false;
  drop(parser, 4);
  return array_push(&parser->script->edits, edit) || fail_memory(error);
}

static bool run_operation(Parser *parser, const Token *token, Error *error) {
  const ResourceKind *kind;
  for (size_t i = 0; (kind = resource_kind_at(i)); i++)
    if (token_is_word(token, kind->operation))
      return declare(parser, token, kind, error);
  for (size_t i = 0; i < COUNT_OF(edit_operations); i++)
    if (token_is_word(token, edit_operations[i].name))
      return add_edit(parser, token, i, error);

  Suggestion suggestion = suggest_start(token->start, (size_t)token->size);
  for (size_t i = 0; (kind = resource_kind_at(i)); i++)
    suggest_offer(&suggestion, kind->operation);
  for (size_t i = 0; i < COUNT_OF(edit_operations); i++)
    suggest_offer(&suggestion, edit_operations[i].name);
  fail_at(error, token->place, "unknown operation \"%.*s\"", TOKEN_SHOWN(token));
  if (!suggest_hint(&suggestion, error))
    message_hint(error, "names and paths go in double quotes, as in \"art\" \"art.png\" frame");
  return false;
}

/* body = { string | number | declaration | edit } '|;' */
static bool parse_body(Parser *parser, Tokenizer *tokenizer, Token *token, Error *error) {
  while (token->kind != TOKEN_END) {
    if (token->kind == TOKEN_META_OPEN)
      return fail_at(error, token->place,
                     "metacommands belong in the header, before the first resource");
    bool ok = (token->kind == TOKEN_WORD ? run_operation : push)(parser, token, error);
    if (!ok || !shastina_next(tokenizer, token, error))
      return false;
  }
  if (!parser->stack.count)
    return true;
  fail_at(error, parser->stack.items[0].place,
          "this value is left on the stack at the end: no operation takes it");
  return fail_hint(error, "a resource needs its kind after it, as in \"art\" \"art.png\" frame");
}

bool load_script_parse(LoadScript *script, const Text *text, Error *error) {
  *script = (LoadScript){0};
  Tokenizer tokenizer = {.text = text};
  Parser parser = {.script = script};
  Token token;
  bool ok = load_header_parse(script, &tokenizer, &token, error) &&
            parse_body(&parser, &tokenizer, &token, error);
  drop(&parser, parser.stack.count);
  free(parser.stack.items);
  return ok;
}

void load_script_free(LoadScript *script) {
  ARRAY_EACH (declaration, &script->declarations) {
    free(declaration->name);
    free(declaration->path);
  }
  free(script->declarations.items);
  free(script->edits.items);
  free(script->script_path);
  free(script->function);
  *script = (LoadScript){0};
}
