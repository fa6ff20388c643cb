/* Lua 5.4 functions, as lua_dump writes them. */
#pragma once

#include "base/workspace.h"
#include "shader/simd/machine.h"

#include <lua.h>

// clang-format off
typedef enum {
  BC_MOVE, BC_LOADI, BC_LOADF, BC_LOADK, BC_LOADKX, BC_LOADFALSE, BC_LFALSESKIP, BC_LOADTRUE,
  BC_LOADNIL, BC_GETUPVAL, BC_SETUPVAL, BC_GETTABUP, BC_GETTABLE, BC_GETI, BC_GETFIELD,
  BC_SETTABUP, BC_SETTABLE, BC_SETI, BC_SETFIELD, BC_NEWTABLE, BC_SELF,
  BC_ADDI, BC_SHR = BC_ADDI + 24, /* the binary operators; the next instruction describes each */
  BC_MMBIN, BC_MMBINI, BC_MMBINK, BC_UNM, BC_BNOT, BC_NOT, BC_LEN, BC_CONCAT, BC_CLOSE, BC_TBC,
  BC_JMP, BC_EQ, BC_LT, BC_LE, BC_EQK, BC_EQI, BC_LTI, BC_LEI, BC_GTI, BC_GEI, BC_TEST, BC_TESTSET,
  BC_CALL, BC_TAILCALL, BC_RETURN, BC_RETURN0, BC_RETURN1, BC_FORLOOP, BC_FORPREP, BC_TFORPREP,
  BC_TFORCALL, BC_TFORLOOP, BC_SETLIST, BC_CLOSURE, BC_VARARG, BC_VARARGPREP, BC_EXTRAARG,
} Opcode;
// clang-format on

/* Every reading of an instruction's bits. Its opcode decides which apply. */
typedef struct {
  Opcode opcode;
  int a, b, c, signed_b, bx, signed_bx, ax, jump;
  bool k;
} Instruction;

typedef struct {
  int type; /* a LUA_T constant */
  bool is_integer;
  Scalar value; /* a boolean is 0 or 1 */
  const char *chars;
  size_t size;
} Literal;

typedef struct {
  bool is_register; /* of the enclosing function; otherwise one of its upvalues */
  int index;
} Capture;

typedef struct Proto {
  const char *source;
  int first_line, parameter_count, register_count;
  int code_size, literal_count, capture_count, child_count;
  const uint32_t *code;
  Literal *literals;
  Capture *captures;
  struct Proto *children;
  bool *is_captured; /* by register: whether any closure takes it */
  /* By instruction. */
  int *lines;
  int *locals;     /* how many registers hold variables */
  int *loop_ends;  /* of a loop's first instruction, its last; otherwise -1 */
  int *inner_ends; /* the same for a loop that begins a for loop's body, and so shares its start */
} Proto;

/* Reads the Lua function on top of the stack. */
const Proto *proto_read(Workspace *space, lua_State *lua);

Instruction proto_instruction(const Proto *proto, int pc);
