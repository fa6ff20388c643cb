/* The lilac_ functions of a render script. docs/script-api.md describes each. */
#pragma once

#include "shader/compiler/script_function.h"

/* The one list of them, for both engines. It ends with a NULL name. */
extern const ScriptFunction script_functions[];

/* Defines each as a global. The state must be a Script's, and in protected mode. */
void script_open_api(lua_State *lua);
