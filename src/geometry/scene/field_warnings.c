/* Tells a mistyped field from a name that the author chose, by how close it is to a known one. */
#include "geometry/scene/field_warnings.h"

#include "base/suggest.h"

#include <string.h>

enum {
  SHORTEST_JUDGED = 3, /* a shorter name is within a few edits of too many others */
  /* A name that starts as a known one does may be further from it than others may. */
  STEM_SIZE = 4,
  MOST_EDITS_WITH_STEM = 3
};

void warn_of_ignored(const YamlDocument *document, const YamlPair *pair, const char *reason,
                     const Reporter *reporter) {
  if (pair->is_referenced)
    return;

  Message warning;
  message_at(&warning, MESSAGE_WARNING, yaml_place(document, pair->line, pair->column),
             "the field \"%s\" is ignored; %s", pair->name, reason);
  report(reporter, &warning);
}

static bool is_ascii(const char *text) {
  while (*text && (unsigned char)*text < 0x80)
    text++;
  return !*text;
}

/* The known name that `typed` was meant to be; NULL if it is itself known, or is near none. */
static const char *meant_name(const char *typed, const char *const *known) {
  size_t size = strlen(typed);
  Suggestion suggestion = suggest_start(typed, size);
  const char *closest = "";
  for (const char *const *name = known; *name; name++) {
    if (!strcmp(*name, typed))
      return NULL;
    suggest_offer(&suggestion, *name);
    if (!strcmp(*name, suggestion.best))
      closest = *name;
  }

  /* Names such as strip2 are chosen, not mistyped. */
  if (size < SHORTEST_JUDGED || is_digit(typed[size - 1]))
    return NULL;
  if (suggest_is_close(&suggestion))
    return closest;
  bool shares_stem = !strncmp(typed, closest, STEM_SIZE);
  return shares_stem && suggestion.distance <= MOST_EDITS_WITH_STEM ? closest : NULL;
}

void warn_of_near_misses(const YamlDocument *document, const YamlNode *map,
                         const char *const *known, const Reporter *reporter) {
  if (map->kind != YAML_MAP)
    return;

  for (uint32_t i = 0; i < map->count; i++) {
    const YamlPair *pair = &map->pairs[i];
    if (pair->is_referenced)
      continue;

    Message advice;
    advice.hint[0] = 0;
    const char *meant = meant_name(pair->name, known);
    if (meant)
      message_hint(&advice, "did you mean \"%s\"?", meant);
    /* Finding a place takes time on a long line, and nearly all names are plain. */
    if (!is_ascii(pair->name))
      text_hint_lookalike(yaml_place(document, pair->line, pair->column), strlen(pair->name),
                          &advice);

    if (advice.hint[0])
      warn_of_ignored(document, pair, advice.hint, reporter);
  }
}
