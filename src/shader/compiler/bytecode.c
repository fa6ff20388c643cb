/* Follows the layout of Lua's ldump.c, and then finds each function's loops. */
#include "shader/compiler/bytecode.h"

#include <assert.h>
#include <string.h>

/* A signed operand is stored with half of its field's range added. */
enum { B_EXCESS = 127, BX_EXCESS = 65535, JUMP_EXCESS = 16777215 };

Instruction proto_instruction(const Proto *proto, int pc) {
  assert(pc >= 0 && pc < proto->code_size);
  uint32_t bits = proto->code[pc];
  Instruction i = {.opcode = bits & 127,
                   .a = (int)(bits >> 7 & 255),
                   .k = bits >> 15 & 1,
                   .b = (int)(bits >> 16 & 255),
                   .c = (int)(bits >> 24),
                   .bx = (int)(bits >> 15),
                   .ax = (int)(bits >> 7)};
  i.signed_b = i.b - B_EXCESS;
  i.signed_bx = i.bx - BX_EXCESS;
  i.jump = i.ax - JUMP_EXCESS;
  return i;
}

const char *proto_local_name(const Proto *proto, int index, int pc) {
  int in_scope = 0;
  for (int i = 0; i < proto->declared_count; i++) {
    const Local *local = &proto->declared[i];
    if (pc < local->start || pc >= local->end)
      continue;
    if (in_scope == index)
      return local->name;
    in_scope++;
  }
  return NULL;
}

typedef struct {
  Workspace *space;
  char *bytes; /* NULL while the size is being measured */
  size_t size, at;
} Dump;

static int collect(lua_State *lua, const void *bytes, size_t size, void *context) {
  (void)lua;
  Dump *dump = context;
  if (dump->bytes && size)
    memcpy(dump->bytes + dump->size, bytes, size);
  dump->size += size;
  return 0;
}

static _Noreturn void refuse_format(const Dump *dump) {
  give_up(dump->space, "this Lua's bytecode is not in the format of Lua 5.4");
}

static const char *take(Dump *dump, size_t size) {
  if (size > dump->size - dump->at)
    refuse_format(dump);
  dump->at += size;
  return dump->bytes + dump->at - size;
}

static int take_byte(Dump *dump) {
  return (unsigned char)*take(dump, 1);
}

/* Seven bits a byte, the highest first; the last byte has its top bit set. */
static int take_count(Dump *dump) {
  enum { LARGEST_PREFIX = (1 << 23) - 1 }; /* one more byte leaves room in an int */
  int count = 0;
  int byte = 0;
  while (byte < 128) {
    if (count > LARGEST_PREFIX)
      refuse_format(dump);
    byte = take_byte(dump);
    count = count << 7 | (byte & 127);
  }
  return count;
}

/* A copy that ends with a NUL, or NULL where the dump has no string. */
static const char *take_string(Dump *dump, size_t *size) {
  int count = take_count(dump);
  *size = 0;
  if (!count)
    return NULL;

  *size = (size_t)count - 1;
  const char *chars = take(dump, *size);
  return memcpy(NEW(dump->space, char, *size + 1), chars, *size);
}

static const char *take_name(Dump *dump) {
  size_t size;
  return take_string(dump, &size);
}

/* A tag's low half is the type. The rest tells true from false, and a float from an integer. */
static Literal take_literal(Dump *dump) {
  int tag = take_byte(dump);
  int variant = tag >> 4;
  Literal literal = {.type = tag & 15, .is_integer = !variant, .value.i = variant};
  if (literal.type == LUA_TNUMBER)
    memcpy(&literal.value, take(dump, sizeof(lua_Number)), sizeof(lua_Number));
  if (literal.type == LUA_TSTRING)
    literal.chars = take_string(dump, &literal.size);
  return literal;
}

/* A signed byte for each instruction steps from the last line, or defers to a list that follows. */
static void take_lines(Dump *dump, Proto *proto) {
  enum { STEP_IS_ABSOLUTE = 128 };
  if (take_count(dump) != proto->code_size)
    give_up(dump->space, "a function was precompiled without its debug information");
  const char *steps = take(dump, (size_t)proto->code_size);
  take_count(dump); /* the length of the list */

  proto->lines = NEW(dump->space, int, proto->code_size);
  int line = proto->first_line;
  for (int pc = 0; pc < proto->code_size; pc++) {
    int step = (unsigned char)steps[pc];
    if (step == STEP_IS_ABSOLUTE) {
      take_count(dump); /* the instruction, which is this one */
      line = take_count(dump);
    } else {
      line += step < 128 ? step : step - 256;
    }
    proto->lines[pc] = line;
  }
}

static void take_locals(Dump *dump, Proto *proto) {
  proto->declared_count = take_count(dump);
  proto->declared = NEW(dump->space, Local, proto->declared_count);
  proto->locals = NEW(dump->space, int, proto->code_size + 1);
  for (int i = 0; i < proto->declared_count; i++) {
    Local *local = &proto->declared[i];
    local->name = take_name(dump);
    local->start = take_count(dump);
    local->end = take_count(dump);
    if (local->start > local->end || local->end > proto->code_size)
      refuse_format(dump);
    proto->locals[local->start]++;
    proto->locals[local->end]--;
  }

  for (int pc = 1; pc < proto->code_size; pc++)
    proto->locals[pc] += proto->locals[pc - 1];
}

static void take_capture_names(Dump *dump, Proto *proto) {
  int count = take_count(dump);
  if (count > proto->capture_count)
    refuse_format(dump);
  for (int i = 0; i < count; i++)
    proto->captures[i].name = take_name(dump);
}

/* A loop runs from the target of a backward jump to the last such jump. Where goto makes two
 * overlap, the first is stretched to hold the second. */
static void cover_overlapping_loops(const int *ends, int start, int *end) {
  for (int pc = start + 1; pc <= *end; pc++)
    *end = MAX(*end, ends[pc]);
}

static void find_loops(Workspace *space, Proto *proto) {
  int *ends = NEW(space, int, proto->code_size);
  int *inner_ends = NEW(space, int, proto->code_size);
  for (int pc = 0; pc < proto->code_size; pc++) {
    Instruction i = proto_instruction(proto, pc);
    ends[pc] = -1;
    inner_ends[pc] = -1;
    if (i.opcode == BC_JMP && i.jump < 0)
      ends[pc + 1 + i.jump] = pc;
    if (i.opcode == BC_FORLOOP || i.opcode == BC_TFORLOOP) {
      int start = pc + 1 - i.bx;
      inner_ends[start] = ends[start];
      ends[start] = pc;
    }
  }

  for (int start = proto->code_size - 1; start >= 0; start--) {
    cover_overlapping_loops(ends, start, &inner_ends[start]);
    cover_overlapping_loops(ends, start, &ends[start]);
  }
  proto->loop_ends = ends;
  proto->inner_ends = inner_ends;
}

static void take_code(Dump *dump, Proto *proto) {
  proto->code_size = take_count(dump);
  const char *code = take(dump, sizeof(uint32_t) * (size_t)proto->code_size);
  proto->code = workspace_copy(dump->space, code, proto->code_size, sizeof(uint32_t));
}

static void take_literals(Dump *dump, Proto *proto) {
  proto->literal_count = take_count(dump);
  proto->literals = NEW(dump->space, Literal, proto->literal_count);
  for (int i = 0; i < proto->literal_count; i++)
    proto->literals[i] = take_literal(dump);
}

static void take_captures(Dump *dump, Proto *proto) {
  proto->capture_count = take_count(dump);
  proto->captures = NEW(dump->space, Capture, proto->capture_count);
  for (int i = 0; i < proto->capture_count; i++) {
    proto->captures[i].is_register = take_byte(dump);
    proto->captures[i].index = take_byte(dump);
    take_byte(dump); /* whether it is constant, or to be closed */
  }
}

static void take_function(Dump *dump, Proto *proto, const char *outer_source);

static void take_children(Dump *dump, Proto *proto) {
  proto->child_count = take_count(dump);
  proto->children = NEW(dump->space, Proto, proto->child_count);
  proto->is_captured = NEW(dump->space, bool, BYTE_OPERAND_VALUES);
  for (Proto *child = proto->children; child < proto->children + proto->child_count; child++) {
    take_function(dump, child, proto->source);
    for (int i = 0; i < child->capture_count; i++)
      proto->is_captured[child->captures[i].index] |= child->captures[i].is_register;
  }
}

static void take_function(Dump *dump, Proto *proto, const char *outer_source) {
  const char *source = take_name(dump);
  proto->source = source ? source : outer_source;
  proto->first_line = take_count(dump);
  take_count(dump); /* the last line */
  proto->parameter_count = take_byte(dump);
  take_byte(dump); /* whether it takes ... */
  proto->register_count = take_byte(dump);

  take_code(dump, proto);
  take_literals(dump, proto);
  take_captures(dump, proto);
  take_children(dump, proto);
  take_lines(dump, proto);
  take_locals(dump, proto);
  take_capture_names(dump, proto);

  find_loops(dump->space, proto);
}

static void expect(Dump *dump, const void *bytes, size_t size) {
  if (memcmp(take(dump, size), bytes, size) != 0)
    refuse_format(dump);
}

static void take_header(Dump *dump) {
  /* The version, the format, a test of line ends, and the sizes of an instruction and of numbers.
   */
  static const char start[] = LUA_SIGNATURE "\x54\0\x19\x93\r\n\x1a\n\4\10\10";
  expect(dump, start, sizeof start - 1);

  /* These show the byte order and the format of floats. */
  expect(dump, &(int64_t){0x5678}, sizeof(int64_t));
  expect(dump, &(double){370.5}, sizeof(double));
  take_byte(dump); /* the count of upvalues, which the function repeats */
}

const Proto *proto_read(Workspace *space, lua_State *lua) {
  assert(lua_isfunction(lua, -1) && !lua_iscfunction(lua, -1));
  Dump measured = {space};
  lua_dump(lua, collect, &measured, false);
  Dump dump = {space, NEW(space, char, measured.size)};
  lua_dump(lua, collect, &dump, false);

  Proto *proto = NEW(space, Proto, 1);
  take_header(&dump);
  take_function(&dump, proto, "");
  if (dump.at != dump.size)
    refuse_format(&dump);
  return proto;
}
