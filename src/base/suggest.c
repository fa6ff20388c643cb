/* Names are compared by the restricted Damerau-Levenshtein distance. */
#include "base/suggest.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

/* A typo spoils about one letter in three at most, and few even in a long name. */
enum { LETTERS_PER_EDIT = 3, MOST_EDITS = 3 };

static bool same_letter(char a, char b) {
  return a == b || (is_letter(a) && (a ^ b) == ASCII_CASE_BIT);
}

/* Insertions, deletions, replacements and swaps of neighbours each count as one edit. */
static int edit_distance(const char *a, const char *b) {
  int a_size = (int)strlen(a);
  int b_size = (int)strlen(b);
  assert(b_size <= SUGGEST_LONGEST);

  /* Cell j of row i is the distance between the first i bytes of a and the first j of b. Only the
   * last three rows are kept. */
  int rows[3][SUGGEST_LONGEST + 1] = {0};
  for (int j = 0; j <= b_size; j++)
    rows[0][j] = j;

  for (int i = 1; i <= a_size; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3];
    const int *two_above = rows[(i + 1) % 3];
    row[0] = i;
    for (int j = 1; j <= b_size; j++) {
      int best = MIN(above[j], row[j - 1]) + 1;
      int replaced = above[j - 1] + !same_letter(a[i - 1], b[j - 1]);
      bool swapped =
          i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]);
      if (swapped)
        best = MIN(best, two_above[j - 2] + 1);
      row[j] = MIN(best, replaced);
    }
  }
  return rows[a_size % 3][b_size];
}

Suggestion suggest_start(const char *typed, size_t size) {
  Suggestion suggestion = {.distance = INT_MAX};
  memcpy(suggestion.typed, typed, MIN(size, (size_t)SUGGEST_LONGEST));
  return suggestion;
}

void suggest_offer(Suggestion *suggestion, const char *known) {
  size_t size = strlen(known);
  if (size > SUGGEST_LONGEST)
    return;

  int distance = edit_distance(suggestion->typed, known);
  if (distance > suggestion->distance)
    return;
  /* Ties go by the alphabet, so the order of offers does not matter. */
  if (distance == suggestion->distance && strcmp(known, suggestion->best) >= 0)
    return;

  suggestion->distance = distance;
  memcpy(suggestion->best, known, size + 1);
}

bool suggest_is_close(const Suggestion *suggestion) {
  int size = (int)strlen(suggestion->typed);
  return suggestion->distance <= MIN((size + 1) / LETTERS_PER_EDIT, MOST_EDITS);
}

bool suggest_hint(const Suggestion *suggestion, Message *message) {
  if (!suggest_is_close(suggestion))
    return false;
  message_hint(message, "did you mean \"%s\"?", suggestion->best);
  return true;
}
