/* A YAML document as a tree, with the place of each value. Aliases share their anchor's node. */
#pragma once

#include "base/text.h"
#include "base/workspace.h"

typedef enum { YAML_NULL, YAML_BOOLEAN, YAML_NUMBER, YAML_NAME, YAML_LIST, YAML_MAP } YamlKind;

typedef struct YamlNode YamlNode;

typedef struct {
  const char *name;
  YamlNode *value;
  uint32_t line, column;
  bool is_referenced;
} YamlPair;

struct YamlNode {
  uint8_t kind;          /* a YamlKind */
  bool is_open;          /* being read, or being resolved: to meet it again is a cycle */
  uint32_t count;        /* of items or pairs */
  uint32_t line, column; /* from 0, in characters */
  YamlNode *parent;      /* where it is written */
  union {
    double number; /* a boolean is 0 or 1 */
    const char *name;
    YamlNode **items;
    YamlPair *pairs; /* sorted by name, and no name is there twice */
  };
  void *meaning; /* what the reader has made of it */
};

/* The nodes live in the workspace. Errors end the reading by a jump to the workspace's escape, with
 * `error` filled in. */
typedef struct {
  Workspace *space;
  const Text *text;
  Error *error;
  YamlNode *root;
  ARRAY(YamlNode *) maps; /* in the order that they end */
} YamlDocument;

/* yaml_parse.c: fills in the root and the maps. It sets the escape, so a caller that goes on to use
 * the workspace must set it again. */
bool yaml_parse(YamlDocument *document);

/* NULL if the node is not a mapping, or has no such field. */
YamlPair *yaml_find(const YamlNode *map, const char *name);

/* Puts a mapping's pairs in the order that yaml_find needs. */
void yaml_sort_pairs(YamlNode *map);

Place yaml_place(const YamlDocument *document, uint32_t line, uint32_t column);

/* The first fills in the error, which may then be added to, and the second jumps. */
void yaml_complain(const YamlDocument *document, const YamlNode *node, const char *format, ...)
    PRINTF_LIKE(3, 4);
_Noreturn void yaml_stop(const YamlDocument *document);

/* Both at once. */
#define yaml_refuse(document, ...)                                                                 \
  do {                                                                                             \
    yaml_complain(document, __VA_ARGS__);                                                          \
    yaml_stop(document);                                                                           \
  } while (0)
