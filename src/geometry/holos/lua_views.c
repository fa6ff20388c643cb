/* The functions of the table `holos` that set the view, modelled on those of OpenGL and GLU. */
#include "geometry/holos/lua_api.h"

View recorder_view(const Recorder *recorder) {
  Matrix to_clip = matrix_multiply(&recorder->projection, &recorder->camera);
  Vec3 mirror = recorder->mirror;
  if (!mirror.x)
    return view_of_matrix(&to_clip);

  /* A matrix alone cannot tell a mirror from a view from behind. */
  Matrix mirrored =
      matrix_from_axes((Vec3){mirror.x}, (Vec3){0, mirror.y}, (Vec3){0, 0, mirror.z}, (Vec3){0});
  return (View){.to_clip = to_clip, .to_eye = matrix_multiply(&mirrored, &recorder->camera)};
}

static int set_projection(lua_State *lua, Matrix projection, Vec3 mirror, const char *problem) {
  Recorder *recorder = sandbox_owner(lua);
  if (!matrix_is_finite(&projection))
    sandbox_raise(lua, "%s", problem);

  recorder->projection = projection;
  recorder->mirror = mirror;
  recorder->has_new_view = true;
  return 0;
}

/* False unless the argument is a table of just that many numbers. */
static bool read_numbers(lua_State *lua, int argument, int count, double *numbers) {
  if (!lua_istable(lua, argument))
    return false;
  if (luaL_len(lua, argument) != count)
    return false;

  for (int i = 0; i < count; i++) {
    int is_number;
    lua_geti(lua, argument, i + 1);
    numbers[i] = lua_tonumberx(lua, -1, &is_number);
    lua_pop(lua, 1);
    if (!is_number)
      return false;
  }
  return true;
}

static void take_numbers(lua_State *lua, int argument, int count, double *numbers) {
  if (!read_numbers(lua, argument, count, numbers))
    luaL_argerror(lua, argument, lua_pushfstring(lua, "a table of %d numbers is needed", count));
}

static Vec3 take_vec3(lua_State *lua, int argument) {
  double numbers[3] = {0};
  take_numbers(lua, argument, 3, numbers);
  return vec3_of(numbers);
}

/* holos.view(matrix), column by column, as a table or as separate arguments */
static int holos_view(lua_State *lua) {
  enum { ELEMENTS = 16 };
  double numbers[ELEMENTS] = {0};
  if (lua_gettop(lua) == ELEMENTS) {
    for (int i = 0; i < ELEMENTS; i++)
      numbers[i] = luaL_checknumber(lua, i + 1);
  } else {
    take_numbers(lua, 1, ELEMENTS, numbers);
  }

  Matrix matrix;
  for (int i = 0; i < ELEMENTS; i++)
    matrix.rows[i % 4][i / 4] = numbers[i];

  Recorder *recorder = sandbox_owner(lua);
  recorder->camera = matrix_identity();
  return set_projection(lua, matrix, (Vec3){0}, "holos.view: every number must be finite");
}

/* holos.ortho(left, right, bottom, top [, near, far]) */
static int holos_ortho(lua_State *lua) {
  double left = luaL_checknumber(lua, 1);
  double right = luaL_checknumber(lua, 2);
  double bottom = luaL_checknumber(lua, 3);
  double top = luaL_checknumber(lua, 4);
  double near = luaL_optnumber(lua, 5, -1);
  double far = luaL_optnumber(lua, 6, 1);

  Matrix projection = matrix_ortho(left, right, bottom, top, near, far);
  Vec3 mirror = {right < left ? -1 : 1, top < bottom ? -1 : 1, far < near ? -1 : 1};
  return set_projection(lua, projection, mirror,
                        "holos.ortho: opposite sides must be finite and differ");
}

/* holos.perspective(field_of_view, near, far) */
static int holos_perspective(lua_State *lua) {
  double field_of_view = luaL_checknumber(lua, 1);
  double near = luaL_checknumber(lua, 2);
  double far = luaL_checknumber(lua, 3);
  luaL_argcheck(lua, field_of_view > 0 && field_of_view < 180, 1,
                "the field of view must be between 0 and 180 degrees");
  luaL_argcheck(lua, near > 0, 2, "near must be above 0");
  luaL_argcheck(lua, far > near, 3, "far must be beyond near");

  const Recorder *recorder = sandbox_owner(lua);
  double aspect = (double)recorder->target->width / recorder->target->height;
  Matrix projection = matrix_perspective(field_of_view, aspect, near, far);
  return set_projection(lua, projection, (Vec3){1, 1, 1},
                        "holos.perspective: near and far must be finite");
}

/* holos.look_at(eye, target [, up]) */
static int holos_look_at(lua_State *lua) {
  Vec3 eye = take_vec3(lua, 1);
  Vec3 target = take_vec3(lua, 2);
  Vec3 up = {0, 1, 0};
  if (!lua_isnoneornil(lua, 3))
    up = take_vec3(lua, 3);

  Matrix camera;
  if (!matrix_look_at(eye, target, up, &camera))
    sandbox_raise(lua, "holos.look_at: the eye must differ from the target, and up must not lie "
                       "along the line between them");

  Recorder *recorder = sandbox_owner(lua);
  recorder->camera = camera;
  recorder->has_new_view = true;
  return 0;
}

/* width, height = holos.size() */
static int holos_size(lua_State *lua) {
  const Recorder *recorder = sandbox_owner(lua);
  lua_pushinteger(lua, recorder->target->width);
  lua_pushinteger(lua, recorder->target->height);
  return 2;
}

/* holos.wireframe(is_on) */
static int holos_wireframe(lua_State *lua) {
  luaL_checkany(lua, 1);
  Recorder *recorder = sandbox_owner(lua);
  recorder->is_wireframe = lua_toboolean(lua, 1);
  return 0;
}

const luaL_Reg view_functions[] = {
    {"view", holos_view},
    {"ortho", holos_ortho},
    {"perspective", holos_perspective},
    {"look_at", holos_look_at},
    {"size", holos_size},
    {"wireframe", holos_wireframe},
    {0},
};
