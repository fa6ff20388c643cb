/* Finds the known name that a mistyped one was meant to be. */
#pragma once

#include "base/message.h"

/* In bytes. A longer typed name is cut, and a longer known one is passed over. */
enum { SUGGEST_LONGEST = 127 };

typedef struct {
  char typed[SUGGEST_LONGEST + 1], best[SUGGEST_LONGEST + 1];
  int distance; /* edits from typed to best, letter case aside; INT_MAX before any offer */
} Suggestion;

Suggestion suggest_start(const char *typed, size_t size);
void suggest_offer(Suggestion *suggestion, const char *known);

/* Whether the best name is close enough to be a likely typo. */
bool suggest_is_close(const Suggestion *suggestion);

/* Sets the hint "did you mean ...?" if there is a close name, and says whether there was. */
bool suggest_hint(const Suggestion *suggestion, Message *message);
