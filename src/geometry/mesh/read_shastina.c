/* Reads the Shastina syntax of a mesh. */
#include "geometry/mesh/validation.h"

#include "base/limits.h"
#include "language/shastina/shastina.h"

#include <stdlib.h>
#include <string.h>

/* The value of a number that was out of range, and has been reported. */
enum { BAD_VALUE = -1 };

typedef struct {
  int32_t value;
  uint32_t offset;
} Operand;

/* A triangle that names a point which was not defined by then. */
typedef struct {
  uint32_t triangle, points_defined;
} EarlyTriangle;

typedef struct {
  Tokenizer tokenizer;
  Mesh *mesh;
  MeshValidation *validation;
  Operand declared_points, declared_triangles;
  ARRAY(Operand) stack;
  ARRAY(EarlyTriangle) early_triangles;
} Reader;

static bool read_count(Reader *reader, Operand *count, Error *error) {
  Token token;
  if (!shastina_next(&reader->tokenizer, &token, error))
    return false;

  count->offset = (uint32_t)token.place.offset;
  if (token.kind != TOKEN_NUMBER || token.start[0] == '-')
    return fail_at(error, token.place,
                   "%%dim needs two counts that are not negative, of points and of triangles");
  return token_integer(&token, &count->value, error);
}

static bool open_dim(Tokenizer *tokenizer, Error *error) {
  Token open;
  if (!shastina_next(tokenizer, &open, error))
    return false;

  if (open.kind == TOKEN_META_OPEN) {
    Token name;
    if (!shastina_next(tokenizer, &name, error))
      return false;
    if (token_is_word(&name, "dim"))
      return true;
  }
  return fail_at(error, open.place, "expected %%dim POINTS TRIANGLES; after the signature");
}

/* header = '%lilac-mesh;' '%dim' count count ';' */
static bool read_header(Reader *reader, Error *error) {
  Tokenizer *tokenizer = &reader->tokenizer;
  if (!shastina_signature(tokenizer, "lilac-mesh", error)) {
    if (!error->hint[0])
      message_hint(error, "a JSON mesh must begin with {, with no comment or other text before it");
    return false;
  }

  if (!open_dim(tokenizer, error))
    return false;
  if (!read_count(reader, &reader->declared_points, error))
    return false;
  if (!read_count(reader, &reader->declared_triangles, error))
    return false;
  return shastina_close(tokenizer, "dim", error);
}

/* Returns what is wrong with the number, or NULL. */
static const char *parse_number(const Token *token, int32_t *value) {
  if (strspn(token->start, "0123456789") != (size_t)token->size)
    return "not plain digits";

  Error overflow;
  if (!token_integer(token, value, &overflow))
    return "out of range";
  return *value > MESH_UNIT ? "out of range" : NULL;
}

static bool push_number(Reader *reader, const Token *token, Error *error) {
  Operand operand = {.offset = (uint32_t)token->place.offset};
  const char *problem = parse_number(token, &operand.value);
  if (problem) {
    validation_fault(reader->validation, NEEDS_AUTHOR, operand.offset,
                     "%.*s is %s: a mesh holds unsigned whole numbers from 0 to 16384",
                     TOKEN_SHOWN(token), problem);
    operand.value = BAD_VALUE;
  }

  if (!array_push(&reader->stack, operand))
    return fail_memory(error);
  return true;
}

/* If the stack is short, nobody knows which number is missing, so all count as bad. */
static void pop_operands(Reader *reader, const Token *token, size_t count, const char *names,
                         Operand *operands) {
  size_t held = reader->stack.count;
  if (held >= count) {
    reader->stack.count -= count;
    for (size_t i = 0; i < count; i++)
      operands[i] = reader->stack.items[held - count + i];
    return;
  }

  reader->stack.count = 0;
  for (size_t i = 0; i < count; i++)
    operands[i] = (Operand){BAD_VALUE, (uint32_t)token->place.offset};
  validation_fault(reader->validation, NEEDS_AUTHOR, token->place.offset,
                   "%.*s needs %zu numbers (%s), but the stack holds %zu", TOKEN_SHOWN(token),
                   count, names, held);
}

/* point = normd norma x y 'p' */
static bool add_point(Reader *reader, const Token *token, Error *error) {
  enum { NORMD, NORMA, X, Y, OPERANDS };
  Operand operands[OPERANDS];
  pop_operands(reader, token, OPERANDS, "normd norma x y", operands);

  Mesh *mesh = reader->mesh;
  if (mesh->points.count == MESH_SHASTINA_POINTS) {
    fail_at(error, token->place, "too many points: Shastina can address %d", MESH_SHASTINA_POINTS);
    return fail_hint(error, "the JSON syntax holds up to %d", LIMIT_MESH_POINTS);
  }

  bool has_normal = operands[NORMD].value != BAD_VALUE && operands[NORMA].value != BAD_VALUE;
  MeshPoint point = {
      .uid = (uint32_t)mesh->points.count + 1,
      .normd = has_normal ? (uint16_t)operands[NORMD].value : 0,
      .norma = has_normal ? (uint16_t)operands[NORMA].value : 0,
      .x = (uint16_t)operands[X].value,
      .y = (uint16_t)operands[Y].value,
      .offset = operands[0].offset,
      .unplaced = operands[X].value == BAD_VALUE || operands[Y].value == BAD_VALUE,
  };
  if (!array_push(&mesh->points, point))
    return fail_memory(error);
  return true;
}

/* triangle = v1 v2 v3 't' */
static bool add_triangle(Reader *reader, const Token *token, Error *error) {
  Operand operands[3];
  pop_operands(reader, token, 3, "v1 v2 v3", operands);

  Mesh *mesh = reader->mesh;
  if (mesh->triangles.count == LIMIT_MESH_TRIANGLES)
    return fail_at(error, token->place, "too many triangles: the limit is %d",
                   LIMIT_MESH_TRIANGLES);

  MeshTriangle triangle = {.offset = operands[0].offset};
  bool is_early = false;
  for (int corner = 0; corner < 3; corner++) {
    int32_t point = operands[corner].value;
    triangle.points[corner] = point == BAD_VALUE ? MESH_NO_POINT : (uint32_t)point;
    reader->validation->has_unreadable_vertices |= point == BAD_VALUE;
    is_early |= point >= (int32_t)mesh->points.count;
  }

  if (is_early) {
    EarlyTriangle early = {(uint32_t)mesh->triangles.count, (uint32_t)mesh->points.count};
    if (!array_push(&reader->early_triangles, early))
      return fail_memory(error);
  }
  if (!array_push(&mesh->triangles, triangle))
    return fail_memory(error);
  return true;
}

static bool read_entity(Reader *reader, const Token *token, Error *error) {
  if (token->kind == TOKEN_NUMBER)
    return push_number(reader, token, error);
  if (token_is_word(token, "p"))
    return add_point(reader, token, error);
  if (token_is_word(token, "t"))
    return add_triangle(reader, token, error);

  if (token->kind == TOKEN_STRING)
    return fail_at(error, token->place, "a mesh holds no strings");
  if (token->kind == TOKEN_META_OPEN)
    return fail_at(error, token->place, "a mesh has no metacommands after its %%dim");
  return fail_at(error, token->place, "unknown operation \"%.*s\": a mesh has only p and t",
                 TOKEN_SHOWN(token));
}

/* Only at the end is it known whether a point came late or never. */
static void check_early_triangle(Reader *reader, const EarlyTriangle *early) {
  Mesh *mesh = reader->mesh;
  MeshTriangle *triangle = &mesh->triangles.items[early->triangle];
  for (int corner = 0; corner < 3; corner++) {
    uint32_t point = triangle->points[corner];
    if (point == MESH_NO_POINT || point < early->points_defined)
      continue;

    if (point < mesh->points.count) {
      reader->validation->has_late_points = true;
      validation_fault(reader->validation, REPAIRABLE, triangle->offset,
                       "triangle %u uses point %u before that point is defined", early->triangle,
                       point);
    } else {
      validation_fault(reader->validation, NEEDS_AUTHOR, triangle->offset,
                       "triangle %u uses point %u, which is not defined: the mesh has %zu point%s, "
                       "counted from 0",
                       early->triangle, point, mesh->points.count, plural(mesh->points.count));
      triangle->points[corner] = MESH_NO_POINT;
    }
  }
}

static void check_count(Reader *reader, Operand declared, size_t found, const char *noun) {
  if ((size_t)declared.value == found)
    return;

  reader->validation->has_wrong_counts = true;
  validation_fault(reader->validation, REPAIRABLE, declared.offset,
                   "%%dim declares %d %s%s, but the mesh has %zu", declared.value, noun,
                   plural((size_t)declared.value), found);
}

/* body = { number | point | triangle } '|;' */
static bool read_body(Reader *reader, Error *error) {
  for (;;) {
    Token token;
    if (!shastina_next(&reader->tokenizer, &token, error)) {
      bool has_text_ended = !token.start[0];
      if (!has_text_ended)
        return false;
      /* The file may have been cut short, so adding the marker would be a guess. */
      validation_fault(reader->validation, NEEDS_AUTHOR, token.place.offset, "%s", error->text);
      return true;
    }

    if (token.kind == TOKEN_END)
      return true;
    if (!read_entity(reader, &token, error))
      return false;
  }
}

static void check_at_end(Reader *reader) {
  if (reader->stack.count)
    validation_fault(reader->validation, NEEDS_AUTHOR, reader->stack.items[0].offset,
                     "%zu number%s left on the stack at the end: no p or t takes this one",
                     reader->stack.count, reader->stack.count == 1 ? " is" : "s are");

  check_count(reader, reader->declared_points, reader->mesh->points.count, "point");
  check_count(reader, reader->declared_triangles, reader->mesh->triangles.count, "triangle");
  ARRAY_EACH (early, &reader->early_triangles)
    check_early_triangle(reader, early);
}

/* mesh = header body */
static bool read_mesh(Reader *reader, Error *error) {
  if (!read_header(reader, error))
    return false;
  if (!read_body(reader, error))
    return false;
  check_at_end(reader);
  return true;
}

bool mesh_read_shastina(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error) {
  Reader reader = {.tokenizer = {.text = text}, .mesh = mesh, .validation = validation};
  bool ok = read_mesh(&reader, error);
  free(reader.stack.items);
  free(reader.early_triangles.items);
  return ok;
}
