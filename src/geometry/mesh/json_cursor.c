#include "geometry/mesh/json_cursor.h"

#include <errno.h>
#include <string.h>

Place json_cursor_at(const Text *text, size_t offset) {
  return (Place){text, offset + strspn(text->bytes + offset, " \t\n")};
}

static bool take(Place *cursor, char wanted) {
  if (json_peek(cursor) != wanted)
    return false;
  *cursor = json_cursor_at(cursor->text, cursor->offset + 1);
  return true;
}

static void hint_at_slip(Place place, Error *error) {
  const char *here = place.text->bytes + place.offset;
  size_t before = place.offset;
  while (before && strchr(" \t\n", place.text->bytes[before - 1]))
    before--;
  if (*here == '/' || *here == '#')
    message_hint(error, "JSON has no comments");
  if (*here == '\'')
    message_hint(error, "JSON strings take double quotes");
  if ((*here == ']' || *here == '}') && before && place.text->bytes[before - 1] == ',')
    message_hint(error, "JSON allows no comma after the last item");
  text_hint_lookalike(place, strcspn(here, ",\n"), error);
}

static bool fail_expected(const Place *cursor, const char *wanted, Error *error) {
  fail_at(error, *cursor, "invalid JSON: expected %s%s", wanted,
          json_peek(cursor) ? "" : ", but the file ends");
  hint_at_slip(*cursor, error);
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
  const Text *text = cursor->text;
  json_error_t problem;
  errno = 0;
  json_t *value = json_loadb(text->bytes + cursor->offset, text->size - cursor->offset,
                             JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL |
                                 JSON_ALLOW_NUL,
                             &problem);
  /* Without memory, Jansson reports bad syntax, or leaves characters out. */
  if (errno == ENOMEM) {
    json_decref(value);
    fail_memory(error);
    return NULL;
  }
  if (value) {
    *cursor = json_cursor_at(text, cursor->offset + (size_t)problem.position);
  } else {
    Place place = {text, cursor->offset + start_of_bad_token(&problem)};
    fail_at(error, place, "invalid JSON: %s", problem.text);
    hint_at_slip(place, error);
  }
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
  take(cursor, '[');
  if (take(cursor, ']'))
    return true;
  do {
    if (!visit(context, cursor, error))
      return false;
  } while (take(cursor, ','));
  return take(cursor, ']') || fail_expected(cursor, "',' or ']'", error);
}

/* object = '{' [ string ':' value { ',' string ':' value } ] '}' */
bool json_walk_object(Place *cursor, JsonMemberVisitor visit, void *context, Error *error) {
  take(cursor, '{');
  if (take(cursor, '}'))
    return true;
  do {
    Place name_place = *cursor;
    if (json_peek(cursor) != '"')
      return fail_expected(cursor, "a name in double quotes", error);
    json_t *name = json_take_value(cursor, error);
    /* A name with a NUL in it must not pass for the part before. */
    const char *letters = name && strlen(json_string_value(name)) == json_string_length(name)
                              ? json_string_value(name)
                              : "";
    bool ok = name && (take(cursor, ':') || fail_expected(cursor, "':'", error)) &&
              visit(context, letters, name_place, cursor, error);
    json_decref(name);
    if (!ok)
      return false;
  } while (take(cursor, ','));
  return take(cursor, '}') || fail_expected(cursor, "',' or '}'", error);
}

size_t json_count_elements(Place cursor) {
  take(&cursor, '[');
  size_t count = json_peek(&cursor) != ']';
  size_t depth = 1;
  bool in_string = false;
  for (const char *c = cursor.text->bytes + cursor.offset; *c && depth; c++) {
    if (*c == '"')
      in_string = !in_string;
    if (in_string) {
      c += c[0] == '\\' && c[1];
      continue;
    }
    depth += *c == '[' || *c == '{';
    depth -= *c == ']' || *c == '}';
    count += *c == ',' && depth == 1;
  }
  return count;
}
