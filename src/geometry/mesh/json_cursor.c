/* The brackets, commas and colons of RFC 8259, and hints at common mistakes in them. */
#include "geometry/mesh/json_cursor.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

Place json_cursor_at(const Text *text, size_t offset) {
  assert(offset <= text->size);
  return (Place){text, offset + strspn(text->bytes + offset, JSON_WHITE_SPACE)};
}

/* Steps over `wanted` if it is next. */
static bool take(Place *cursor, char wanted) {
  if (json_peek(cursor) != wanted)
    return false;
  *cursor = json_cursor_at(cursor->text, cursor->offset + 1);
  return true;
}

static bool follows_comma(Place place) {
  const char *bytes = place.text->bytes;
  size_t end = place.offset;
  while (end && strchr(JSON_WHITE_SPACE, bytes[end - 1]))
    end--;
  return end && bytes[end - 1] == ',';
}

static void hint_at_mistake(Place place, Error *error) {
  const char *here = place.text->bytes + place.offset;
  if (*here == '/' || *here == '#')
    message_hint(error, "JSON has no comments");
  if (*here == '\'')
    message_hint(error, "JSON strings take double quotes");
  if ((*here == ']' || *here == '}') && follows_comma(place))
    message_hint(error, "JSON allows no comma after the last item");
  text_hint_lookalike(place, strcspn(here, ",\n"), error);
}

static bool fail_expected(const Place *cursor, const char *wanted, Error *error) {
  fail_at(error, *cursor, "invalid JSON: expected %s%s", wanted,
          json_peek(cursor) ? "" : ", but the file ends");
  hint_at_mistake(*cursor, error);
  return false;
}

/* Jansson's position is the end of the bad token, which its message quotes after "near". */
static size_t start_of_bad_token(const json_error_t *problem) {
  const char *near = strstr(problem->text, " near '");
  size_t size = near ? strlen(near) - strlen(" near ''") : 0;
  size_t end = (size_t)problem->position;
  return end - MIN(size, end);
}

json_t *json_take_value(Place *cursor, Error *error) {
  const size_t flags =
      JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL;
  const Text *text = cursor->text;
  json_error_t problem;
  errno = 0;
  json_t *value =
      json_loadb(text->bytes + cursor->offset, text->size - cursor->offset, flags, &problem);

  /* Without memory, Jansson reports bad syntax, or leaves characters out. */
  if (errno == ENOMEM) {
    json_decref(value);
    fail_memory(error);
    return NULL;
  }
  if (!value) {
    Place place = {text, cursor->offset + start_of_bad_token(&problem)};
    fail_at(error, place, "invalid JSON: %s", problem.text);
    hint_at_mistake(place, error);
    return NULL;
  }

  *cursor = json_cursor_at(text, cursor->offset + (size_t)problem.position);
  return value;
}

bool json_skip_value(Place *cursor, Error *error) {
  json_t *value = json_take_value(cursor, error);
  bool ok = value != NULL;
  json_decref(value);
  return ok;
}

/* array = '[' [ value { ',' value } ] ']' */
bool json_walk_array(Place *cursor, JsonElementVisitor visit, void *context, Error *error) {
  assert(json_peek(cursor) == '[');
  take(cursor, '[');
  if (take(cursor, ']'))
    return true;

  do {
    if (!visit(context, cursor, error))
      return false;
  } while (take(cursor, ','));

  if (!take(cursor, ']'))
    return fail_expected(cursor, "',' or ']'", error);
  return true;
}

/* A name with a NUL in it must not pass for the part before. */
static const char *name_text(const json_t *name) {
  const char *text = json_string_value(name);
  return strlen(text) == json_string_length(name) ? text : "";
}

/* member = string ':' value */
static bool walk_member(Place *cursor, JsonMemberVisitor visit, void *context, Error *error) {
  Place name_place = *cursor;
  if (json_peek(cursor) != '"')
    return fail_expected(cursor, "a name in double quotes", error);
  json_t *name = json_take_value(cursor, error);
  if (!name)
    return false;

  bool ok;
  if (take(cursor, ':'))
    ok = visit(context, name_text(name), name_place, cursor, error);
  else
    ok = fail_expected(cursor, "':'", error);
  json_decref(name);
  return ok;
}

/* object = '{' [ member { ',' member } ] '}' */
bool json_walk_object(Place *cursor, JsonMemberVisitor visit, void *context, Error *error) {
  assert(json_peek(cursor) == '{');
  take(cursor, '{');
  if (take(cursor, '}'))
    return true;

  do {
    if (!walk_member(cursor, visit, context, error))
      return false;
  } while (take(cursor, ','));

  if (!take(cursor, '}'))
    return fail_expected(cursor, "',' or '}'", error);
  return true;
}

size_t json_count_elements(Place cursor) {
  assert(json_peek(&cursor) == '[');
  take(&cursor, '[');

  size_t count = json_peek(&cursor) == ']' ? 0 : 1;
  size_t depth = 1;
  bool in_string = false;
  for (const char *at = cursor.text->bytes + cursor.offset; *at && depth; at++) {
    if (*at == '"')
      in_string = !in_string;
    if (in_string) {
      if (at[0] == '\\' && at[1])
        at++;
      continue;
    }
    depth += *at == '[' || *at == '{';
    depth -= *at == ']' || *at == '}';
    count += *at == ',' && depth == 1;
  }
  return count;
}
