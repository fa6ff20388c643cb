#include "shader/compiler/bytecode.h"

#include <string.h>

Instruction proto_instruction(const Proto *proto, int pc) {
  uint32_t bits = proto->code[pc];
  Instruction i = {.opcode = bits & 127,
                   .a = (int)(bits >> 7 & 255),
                   .k = bits >> 15 & 1,
                   .b = (int)(bits >> 16 & 255),
                   .c = (int)(bits >> 24),
                   .bx = (int)(bits >> 15),
                   .ax = (int)(bits >> 7)};
  i.signed_b = i.b - 127;
  i.signed_bx = i.bx - 65535;
  i.jump = i.ax - 16777215;
  return i;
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
  int count = 0;
  int byte = 0;
  while (byte < 128) {
    if (count >> 23)
      refuse_format(dump);
    byte = take_byte(dump);
    count = count << 7 | (byte & 127);
  }
  return count;
}

static const char *take_string(Dump *dump, size_t *size) {
  int count = take_count(dump);
  *size = count ? (size_t)count - 1 : 0;
  return count ? memcpy(NEW(dump->space, char, *size + 1), take(dump, *size), *size) : NULL;
}

static Literal take_literal(Dump *dump) {
  int tag = take_byte(dump);
  int variant = tag >> 4;
  Literal literal = {.type = tag & 15, .is_integer = !variant, .value.i = variant};
  if (literal.type == LUA_TNUMBER)
    memcpy(&literal.value, take(dump, 8), 8);
  if (literal.type == LUA_TSTRING)
    literal.chars = take_string(dump, &literal.size);
  return literal;
}

static void take_lines(Dump *dump, Proto *proto) {
  enum { STEP_IS_ABSOLUTE = 128 };
  if (take_count(dump) != proto->code_size)
    give_up(dump->space, "a function was precompiled without its debug information");
  const char *steps = take(dump, (size_t)proto->code_size);
  proto->lines = NEW(dump->space, int, proto->code_size);
  take_count(dump);
  for (int pc = 0, line = proto->first_line; pc < proto->code_size; pc++) {
    int step = (unsigned char)steps[pc];
    if (step == STEP_IS_ABSOLUTE)
      take_count(dump), line = take_count(dump);
    else
      line += step < 128 ? step : step - 256;
    proto->lines[pc] = line;
  }
}

static void take_variables(Dump *dump, Proto *proto) {
  size_t size;
  proto->locals = NEW(dump->space, int, proto->code_size + 1);
  for (int count = take_count(dump); count--;) {
    take_string(dump, &size);
    int start = take_count(dump);
    int end = take_count(dump);
    if (start > end || end > proto->code_size)
      refuse_format(dump);
    proto->locals[start]++;
    proto->locals[end]--;
  }
  for (int pc = 1; pc < proto->code_size; pc++)
    proto->locals[pc] += proto->locals[pc - 1];
  for (int count = take_count(dump); count--;)
    take_string(dump, &size);
}

/* A loop runs from the target of a backward jump to the last such jump. Where goto makes two
 * overlap, the first is stretched to hold the second. */
static void cover_overlapping_loops(const int *ends, int start, int *end) {
  for (int pc = start + 1; pc <= *end; pc++)
    *end = MAX(*end, ends[pc]);
}

static void find_loops(Workspace *space, Proto *proto) {
  int *ends = proto->loop_ends = NEW(space, int, proto->code_size);
  int *inner_ends = proto->inner_ends = NEW(space, int, proto->code_size);
  for (int pc = 0; pc < proto->code_size; pc++) {
    Instruction i = proto_instruction(proto, pc);
    ends[pc] = inner_ends[pc] = -1;
    if (i.opcode == BC_JMP && i.jump < 0)
      ends[pc + 1 + i.jump] = pc;
    if (i.opcode != BC_FORLOOP && i.opcode != BC_TFORLOOP)
      continue;
    inner_ends[pc + 1 - i.bx] = ends[pc + 1 - i.bx];
    ends[pc + 1 - i.bx] = pc;
  }
  for (int start = proto->code_size; start--;) {
    cover_overlapping_loops(ends, start, &inner_ends[start]);
    cover_overlapping_loops(ends, start, &ends[start]);
  }
}

static void take_function(Dump *dump, Proto *proto, const char *outer_source) {
  Workspace *space = dump->space;
  size_t size;
  proto->source = take_string(dump, &size);
  if (!proto->source)
    proto->source = outer_source;
  proto->first_line = take_count(dump);
  take_count(dump);
  proto->parameter_count = take_byte(dump);
  take_byte(dump);
  proto->register_count = take_byte(dump);
  proto->code_size = take_count(dump);
  proto->code =
      workspace_copy(space, take(dump, 4 * (size_t)proto->code_size), proto->code_size, 4);
  proto->literals = NEW(space, Literal, proto->literal_count = take_count(dump));
  for (int i = 0; i < proto->literal_count; i++)
    proto->literals[i] = take_literal(dump);
  proto->captures = NEW(space, Capture, proto->capture_count = take_count(dump));
  for (int i = 0; i < proto->capture_count; i++) {
    const char *capture = take(dump, 3);
    proto->captures[i] = (Capture){capture[0], (unsigned char)capture[1]};
  }
  proto->children = NEW(space, Proto, proto->child_count = take_count(dump));
  proto->is_captured = NEW(space, bool, 256);
  for (Proto *child = proto->children; child < proto->children + proto->child_count; child++) {
    take_function(dump, child, proto->source);
    for (int i = 0; i < child->capture_count; i++)
      proto->is_captured[child->captures[i].index] |= child->captures[i].is_register;
  }
  take_lines(dump, proto);
  take_variables(dump, proto);
  find_loops(space, proto);
}

static void take_header(Dump *dump) {
  /* The version, the format, a test of line ends, and the sizes of an instruction and two numbers.
   */
  static const char expected[] = LUA_SIGNATURE "\x54\0\x19\x93\r\n\x1a\n\4\10\10";
  static const Scalar integer = {.i = 0x5678};
  static const Scalar number = {.f = 370.5};
  if (memcmp(take(dump, sizeof expected - 1), expected, sizeof expected - 1) != 0 ||
      memcmp(take(dump, 8), &integer.i, 8) != 0 || memcmp(take(dump, 8), &number.i, 8) != 0)
    refuse_format(dump);
  take_byte(dump);
}

const Proto *proto_read(Workspace *space, lua_State *lua) {
  Dump dump = {space};
  lua_dump(lua, collect, &dump, false);
  dump = (Dump){space, NEW(space, char, dump.size)};
  lua_dump(lua, collect, &dump, false);
  Proto *proto = NEW(space, Proto, 1);
  take_header(&dump);
  take_function(&dump, proto, "");
  if (dump.at != dump.size)
    refuse_format(&dump);
  return proto;
}
