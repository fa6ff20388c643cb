/* Turns a Lua error into a Message with a place, a hint and a traceback. */
#include "language/sandbox/sandbox.h"

#include "base/limits.h"
#include "base/suggest.h"
#include "base/utf8.h"

#include <assert.h>
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Finding a frame takes time in proportion to its depth, and a stack may be very deep. */
enum { MOST_FRAMES_SEARCHED = 100 };

/* A shorter name is close to too many others for a suggestion to help. */
enum { SHORTEST_MISTYPED_GLOBAL = 4 };

static Place first_word(const Text *text, int line) {
  size_t start = text_line_start(text, line);
  return (Place){text, start + strspn(text->bytes + start, " \t")};
}

Place sandbox_place(const Sandbox *sandbox, const char *source, int line) {
  bool is_file = source[0] == '@';
  if (line <= 0 || !is_file)
    return (Place){0};

  ARRAY_EACH (text, &sandbox->sources)
    if (!strcmp((*text)->path, source + 1))
      return first_word(*text, line);
  return (Place){0};
}

/* What follows `path` at the start of the message; NULL if it is not there. Lua shortens a long
 * path to "..." and its end. */
static const char *skip_path(const char *message, const char *path) {
  static const char dots[] = "...";
  size_t size = strlen(path);
  if (size >= LUA_IDSIZE && !strncmp(message, dots, strlen(dots))) {
    size_t kept = LUA_IDSIZE - sizeof dots;
    message += strlen(dots);
    path += size - kept;
    size = kept;
  }

  if (strncmp(message, path, size) != 0)
    return NULL;
  return message + size;
}

/* Reads "file:line: " off the message. */
static bool take_position(const Sandbox *sandbox, const char **message, Place *place) {
  ARRAY_EACH (text, &sandbox->sources) {
    const char *at = skip_path(*message, (*text)->path);
    if (!at || at[0] != ':' || !is_digit(at[1]))
      continue;

    char *end;
    long line = strtol(at + 1, &end, 10);
    if (end[0] != ':' || end[1] != ' ' || line > INT32_MAX)
      continue;

    *place = first_word(*text, (int)line);
    *message = end + 2;
    return true;
  }
  return false;
}

static Place innermost_place(const Sandbox *sandbox) {
  for (int level = 0; level < MOST_FRAMES_SEARCHED; level++) {
    lua_Debug frame;
    if (!lua_getstack(sandbox->runner, level, &frame))
      break;
    if (!lua_getinfo(sandbox->runner, "Sl", &frame))
      continue;

    Place place = sandbox_place(sandbox, frame.source, frame.currentline);
    if (place.text)
      return place;
  }
  return (Place){0};
}

/* Part of a message. With a size of 0, there is none. */
typedef struct {
  const char *start;
  size_t size;
} Word;

/* What the message quotes after `lead`, which ends in the opening quote. */
static Word quoted_after(const char *message, const char *lead) {
  const char *start = strstr(message, lead);
  if (!start)
    return (Word){"", 0};
  start += strlen(lead);

  /* The first character is not searched, since it may itself be a quote. */
  char quote = start[-1];
  const char *end = *start ? strchr(start + 1, quote) : NULL;
  return (Word){start, end ? (size_t)(end - start) : 0};
}

/* Moves the place to the word, if the rest of its line has it other than within a longer name. */
static bool find_on_line(Place *place, Word word) {
  if (!word.size)
    return false;

  const char *line = place->text->bytes + place->offset;
  size_t size = strcspn(line, "\n");
  for (size_t at = 0; at + word.size <= size; at++) {
    bool joins_before = at && is_word_character(line[at - 1]) && is_word_character(line[at]);
    bool joins_after =
        is_word_character(line[at + word.size - 1]) && is_word_character(line[at + word.size]);
    if (joins_before || joins_after || memcmp(line + at, word.start, word.size) != 0)
      continue;

    place->offset += at;
    return true;
  }
  return false;
}

/* Lua knows only the line, so the column is that of the name or token that the message quotes. */
static void narrow_to_column(Place *place, const char *message) {
  Word near = quoted_after(message, " near '");

  /* Lua shows a byte that cannot be printed as its number, as in <\226>. */
  char byte = 0;
  if (near.size > strlen("<\\>") && !strncmp(near.start, "<\\", 2)) {
    byte = (char)strtol(near.start + 2, NULL, 10);
    near = (Word){&byte, 1};
  }

  Word string = quoted_after(message, "\"");
  if (string.size) {
    Word with_quotes = {string.start - 1, string.size + 2};
    if (find_on_line(place, with_quotes)) {
      place->offset++;
      return;
    }
  }

  if (find_on_line(place, near))
    return;
  if (find_on_line(place, string))
    return;
  find_on_line(place, quoted_after(message, "'"));
}

/* Each name of the list stands between spaces. */
static bool is_listed(const char *list, Word word) {
  char padded[32];
  int size = (int)MIN(word.size, sizeof padded - sizeof "  ");
  snprintf(padded, sizeof padded, " %.*s ", size, word.start);
  return word.size && strstr(list, padded);
}

/* The lists name what libraries.c leaves out. */
static bool was_stopped_by_sandbox(const char *message) {
  Word global = quoted_after(message, "nil value (global '");
  Word field = quoted_after(message, "nil value (field '");
  Word module = quoted_after(message, "module '");
  return is_listed(" io debug dofile loadfile ", global) ||
         is_listed(" execute exit getenv remove rename setlocale tmpname loadlib searchpath ",
                   field) ||
         is_listed(" io debug ", module);
}

static void suggest_global(lua_State *lua, Word typed, Error *error) {
  Suggestion suggestion = suggest_start(typed.start, typed.size);
  lua_pushglobaltable(lua);
  lua_pushnil(lua);
  while (lua_next(lua, -2)) {
    if (lua_type(lua, -2) == LUA_TSTRING)
      suggest_offer(&suggestion, lua_tostring(lua, -2));
    lua_pop(lua, 1);
  }

  if (typed.size >= SHORTEST_MISTYPED_GLOBAL)
    suggest_hint(&suggestion, error);
}

static void add_hint(lua_State *lua, const char *message, Place place, Error *error) {
  Word global = quoted_after(message, "nil value (global '");
  if (!sandbox_of(lua)->settings->trusted && was_stopped_by_sandbox(message))
    message_hint(error, "scripts cannot touch the system; if you trust this one, use --trust");
  else if (global.size)
    suggest_global(lua, global, error);
  else if (place.text && strstr(message, " near "))
    text_hint_lookalike(place, strcspn(place.text->bytes + place.offset, "\n"), error);
}

static void add_traceback(lua_State *lua, lua_State *runner, Error *error) {
  luaL_traceback(lua, runner, NULL, 0);
  const char *trace = lua_tostring(lua, -1);

  /* The last frame is our own call, and alone it says nothing. */
  const char *last_frame = strrchr(trace, '\n');
  if (last_frame == strchr(trace, '\n'))
    return;

  size_t size = MIN((size_t)(last_frame - trace), sizeof error->trace - 1);
  snprintf(error->trace, sizeof error->trace, "%.*s", (int)utf8_boundary(trace, size), trace);
}

static const char *error_text(lua_State *lua, int index) {
  if (lua_isstring(lua, index))
    return lua_tostring(lua, index);
  if (luaL_callmeta(lua, index, "__tostring") && lua_isstring(lua, -1))
    return lua_tostring(lua, -1);
  return lua_pushfstring(lua, "the script raised an error that is a %s value, not a message",
                         luaL_typename(lua, index));
}

/* Takes the Error and the error value. It runs protected, since it may run out of memory. */
static int describe(lua_State *lua) {
  const Sandbox *sandbox = sandbox_of(lua);
  Error *error = lua_touserdata(lua, 1);
  const char *message = error_text(lua, 2);
  if (sandbox->has_load_error && !strcmp(message, sandbox->load_error.text)) {
    *error = sandbox->load_error;
    message_attribute(error, innermost_place(sandbox));
    return 0;
  }

  /* An error that was raised again has several positions, and the last is where it began. */
  Place place = innermost_place(sandbox);
  while (take_position(sandbox, &message, &place))
    continue;

  if (place.text)
    narrow_to_column(&place, message);
  fail(error, sandbox->path, "%s", message);
  message_locate(error, place);
  add_hint(lua, message, place, error);
  add_traceback(lua, sandbox->runner, error);
  return 0;
}

void sandbox_describe_error(Sandbox *sandbox, int status, Error *error) {
  assert(status != LUA_OK && sandbox->runner);
  if (status == LUA_ERRMEM && sandbox->hit_memory_limit) {
    fail(error, sandbox->path, "the script needs more memory than its limit of %d GiB",
         LIMIT_SCRIPT_MEMORY_MIB / 1024);
    message_locate(error, innermost_place(sandbox));
    message_hint(error, "if you trust it, --trust lifts the limit");
    return;
  }

  /* This message stands if a better one cannot be made. */
  fail(error, sandbox->path, status == LUA_ERRMEM ? "out of memory" : "the script failed");
  message_locate(error, innermost_place(sandbox));
  if (status == LUA_ERRMEM)
    return;

  lua_pushcfunction(sandbox->lua, describe);
  lua_pushlightuserdata(sandbox->lua, error);
  lua_xmove(sandbox->runner, sandbox->lua, 1);
  lua_pcall(sandbox->lua, 2, 0, 0);
}
