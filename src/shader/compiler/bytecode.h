/* Lua 5.4 functions, read from what lua_dump writes. The names follow Lua's own lopcodes.h. */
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

/* An instruction names a register, or gives a small count, in one byte. */
enum { BYTE_OPERAND_VALUES = 256 };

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
  const char *name;
} Capture;

/* A local variable. Those in scope at an instruction hold the first registers, in order. */
typedef struct {
  const char *name;
  int start, end; /* its scope, as instructions; `end` is the first after it */
} Local;

/* A function's prototype. It never changes once it has been read. */
typedef struct Proto {
  const char *source;
  int first_line, parameter_count, register_count;
  int code_size, literal_count, capture_count, child_count, declared_count;
  const uint32_t *code;
  Literal *literals;
  Capture *captures;
  struct Proto *children;
  Local *declared;
  bool *is_captured; /* by register: whether any closure takes it */

  /* By instruction. */
  int *lines;
  int *locals;     /* how many registers hold variables */
  int *loop_ends;  /* of a loop's first instruction, its last; otherwise -1 */
  int *inner_ends; /* the same for a loop that begins a for loop's body, and so shares its start */
} Proto;

/* Reads the Lua function on top of the stack into the workspace, or gives up. */
const Proto *proto_read(Workspace *space, lua_State *lua);

Instruction proto_instruction(const Proto *proto, int pc);

/* The name of the variable that a register holds at an instruction, or NULL. */
const char *proto_local_name(const Proto *proto, int index, int pc);
