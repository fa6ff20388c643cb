/* One pass down each function, noting the few things that matter about what each register holds. */
#include "shader/compiler/global_use.h"

#include <string.h>

typedef enum { ROLE_OTHER, ROLE_STRING, ROLE_GLOBALS, ROLE_REQUIRE, ROLE_RAWGET } Role;

typedef struct {
  Role role;
  const Literal *string;
} Content;

typedef struct {
  Workspace *space;
  const char *name;
  bool asks_by_name, asks_by_computed_name, holds_name;
} Search;

/* The pass down one function. */
typedef struct {
  Search *search;
  const Proto *proto;
  const Content *upvalues;
  Content *registers; /* as many as the function has */
  int pc;
} Scan;

static void scan_function(Search *search, const Proto *proto, const Content *upvalues);

static bool is_string(Content content, const char *text) {
  return content.role == ROLE_STRING && content.string->size == strlen(text) &&
         !strcmp(content.string->chars, text);
}

/* Lua looks globals up in whichever variable has this name. */
static bool is_environment(const char *variable) {
  return variable && !strcmp(variable, "_ENV");
}

static Content literal_content(const Proto *proto, int index) {
  const Literal *literal = &proto->literals[index];
  return literal->type == LUA_TSTRING ? (Content){ROLE_STRING, literal} : (Content){ROLE_OTHER};
}

static Content upvalue_content(const Scan *scan, int index) {
  if (is_environment(scan->proto->captures[index].name))
    return (Content){ROLE_GLOBALS};
  return scan->upvalues[index];
}

/* A variable may be given another string by code that this pass has not come to. */
static Content register_content(const Scan *scan, int index) {
  Content content = scan->registers[index];
  if (index >= scan->proto->locals[scan->pc])
    return content;
  if (is_environment(proto_local_name(scan->proto, index, scan->pc)))
    return (Content){ROLE_GLOBALS};
  return content.role == ROLE_STRING ? (Content){ROLE_OTHER} : content;
}

static void note_request(Search *search, Content name) {
  search->asks_by_name |= is_string(name, search->name);
  search->asks_by_computed_name |= name.role != ROLE_STRING;
}

static Content read_field(const Scan *scan, Content table, Content key) {
  if (table.role != ROLE_GLOBALS)
    return (Content){ROLE_OTHER};

  note_request(scan->search, key);
  if (is_string(key, "_G"))
    return (Content){ROLE_GLOBALS};
  if (is_string(key, "require"))
    return (Content){ROLE_REQUIRE};
  if (is_string(key, "rawget"))
    return (Content){ROLE_RAWGET};
  return (Content){ROLE_OTHER};
}

/* The function may itself be an argument, as in pcall(require, name). */
static void scan_call(const Scan *scan, Instruction i) {
  const Content *operands = scan->registers;
  int end = i.b ? i.a + i.b : scan->proto->register_count;
  for (int at = i.a; at + 1 < end; at++) {
    if (operands[at].role == ROLE_REQUIRE)
      note_request(scan->search, operands[at + 1]);
    if (operands[at].role == ROLE_RAWGET && at + 2 < end)
      read_field(scan, operands[at + 1], operands[at + 2]);
  }
}

static void scan_closure(const Scan *scan, const Proto *child) {
  Content *upvalues = NEW(scan->search->space, Content, child->capture_count);
  for (int i = 0; i < child->capture_count; i++) {
    Capture capture = child->captures[i];
    upvalues[i] = capture.is_register ? register_content(scan, capture.index)
                                      : upvalue_content(scan, capture.index);
  }
  scan_function(scan->search, child, upvalues);
}

static void forget(Scan *scan, int first, int end) {
  for (int i = first; i < end; i++)
    scan->registers[i] = (Content){ROLE_OTHER};
}

static bool computes_register_a(Opcode opcode) {
  return opcode <= BC_LOADTRUE || opcode == BC_GETI || opcode == BC_NEWTABLE ||
         (opcode >= BC_ADDI && opcode <= BC_SHR) || (opcode >= BC_UNM && opcode <= BC_CONCAT);
}

static void scan_instruction(Scan *scan, Instruction i) {
  const Proto *proto = scan->proto;
  Content *registers = scan->registers;
  switch (i.opcode) {
  case BC_MOVE:
  case BC_TESTSET:
    registers[i.a] = register_content(scan, i.b);
    break;
  case BC_LOADK:
    registers[i.a] = literal_content(proto, i.bx);
    break;
  case BC_LOADKX:
    registers[i.a] = literal_content(proto, proto_instruction(proto, scan->pc + 1).ax);
    break;
  case BC_GETUPVAL:
    registers[i.a] = upvalue_content(scan, i.b);
    break;
  case BC_GETTABUP:
    registers[i.a] = read_field(scan, upvalue_content(scan, i.b), literal_content(proto, i.c));
    break;
  case BC_GETFIELD:
    registers[i.a] = read_field(scan, register_content(scan, i.b), literal_content(proto, i.c));
    break;
  case BC_GETTABLE:
    registers[i.a] = read_field(scan, register_content(scan, i.b), register_content(scan, i.c));
    break;
  case BC_CLOSURE:
    forget(scan, i.a, i.a + 1);
    scan_closure(scan, &proto->children[i.bx]);
    break;
  case BC_CALL:
  case BC_TAILCALL:
    scan_call(scan, i);
    forget(scan, i.a, proto->register_count);
    break;
  case BC_SELF:
  case BC_VARARG:
  case BC_FORPREP:
  case BC_TFORPREP:
    forget(scan, i.a, proto->register_count);
    break;
  case BC_LOADNIL:
    forget(scan, i.a, i.a + i.b + 1);
    break;
  default:
    if (computes_register_a(i.opcode))
      forget(scan, i.a, i.a + 1);
  }
}

/* Where paths meet, as after `a and "x" or "y"`, a register may hold either's string. */
static void forget_strings(Scan *scan) {
  for (int i = 0; i < scan->proto->register_count; i++)
    if (scan->registers[i].role == ROLE_STRING)
      forget(scan, i, i + 1);
}

static void scan_function(Search *search, const Proto *proto, const Content *upvalues) {
  for (int i = 0; i < proto->literal_count; i++)
    search->holds_name |= is_string(literal_content(proto, i), search->name);

  Scan scan = {search, proto, upvalues, NEW(search->space, Content, proto->register_count)};
  bool *is_jumped_to = NEW(search->space, bool, proto->code_size);
  for (; scan.pc < proto->code_size; scan.pc++) {
    Instruction i = proto_instruction(proto, scan.pc);
    if (is_jumped_to[scan.pc])
      forget_strings(&scan);
    if (i.opcode == BC_JMP)
      is_jumped_to[scan.pc + 1 + i.jump] = true;
    scan_instruction(&scan, i);
  }
}

bool chunk_uses_global(Workspace *space, const Proto *chunk, const char *name) {
  Search search = {space, name};
  scan_function(&search, chunk, NEW(space, Content, chunk->capture_count));
  return search.asks_by_name || (search.asks_by_computed_name && search.holds_name);
}
