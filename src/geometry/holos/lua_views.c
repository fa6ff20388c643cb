/* The functions that set the view. */
#include "geometry/holos/lua_api.h"

View recorder_view(const Recorder *recorder) {
  Matrix to_clip = matrix_multiply(&recorder->projection, &recorder->camera);
  Vec3 mirror = recorder->mirror;
  if (!mirror.x)
    return view_of_matrix(&to_clip);
  /* A matrix alone cannot tell a mirror from a view from behind. */
  Matrix mirrored =
      matrix_from_axes((Vec3){mirror.x}, (Vec3){0, mirror.y}, (Vec3){0, 0, mirror.z}, (Vec3){0});
  return (View){to_clip, matrix_multiply(&mirrored, &recorder->camera)};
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

static void take_numbers(lua_State *lua, int argument, int count, double *numbers) {
  int are_numbers = lua_istable(lua, argument) && luaL_len(lua, argument) == count;
  for (int i = 0; are_numbers && i < count; i++, lua_pop(lua, 1)) {
    lua_geti(lua, argument, i + 1);
    numbers[i] = lua_tonumberx(lua, -1, &are_numbers);
  }
  if (!are_numbers)
    luaL_argerror(lua, argument, lua_pushfstring(lua, "a table of %d numbers is needed", count));
}

static int holos_view(lua_State *lua) {
  double numbers[16] = {0};
  if (lua_gettop(lua) != 16)
    take_numbers(lua, 1, 16, numbers);
  Matrix matrix;
  for (int i = 0; i < 16; i++)
    matrix.rows[i % 4][i / 4] = lua_gettop(lua) == 16 ? luaL_checknumber(lua, i + 1) : numbers[i];
  ((Recorder *)sandbox_owner(lua))->camera = matrix_identity();
  return set_projection(lua, matrix, (Vec3){0}, "holos.view: every number must be finite");
}

static int holos_ortho(lua_State *lua) {
  double sides[6];
  for (int i = 0; i < 6; i++)
    sides[i] = i < 4 ? luaL_checknumber(lua, i + 1) : luaL_optnumber(lua, i + 1, i == 4 ? -1 : 1);
  Vec3 mirror = {sides[1] < sides[0] ? -1 : 1, sides[3] < sides[2] ? -1 : 1,
                 sides[5] < sides[4] ? -1 : 1};
  return set_projection(lua,
                        matrix_ortho(sides[0], sides[1], sides[2], sides[3], sides[4], sides[5]),
                        mirror, "holos.ortho: opposite sides must be finite and differ");
}

static int holos_perspective(lua_State *lua) {
  const HolosTarget *target = ((Recorder *)sandbox_owner(lua))->target;
  double fov = luaL_checknumber(lua, 1);
  double near = luaL_checknumber(lua, 2);
  double far = luaL_checknumber(lua, 3);
  luaL_argcheck(lua, fov > 0 && fov < 180, 1,
                "the field of view must be between 0 and 180 degrees");
  luaL_argcheck(lua, near > 0, 2, "near must be above 0");
  luaL_argcheck(lua, far > near, 3, "far must be beyond near");
  return set_projection(lua,
                        matrix_perspective(fov, (double)target->width / target->height, near, far),
                        (Vec3){1, 1, 1}, "holos.perspective: near and far must be finite");
}

static int holos_look_at(lua_State *lua) {
  Recorder *recorder = sandbox_owner(lua);
  double points[3][3] = {[2] = {0, 1, 0}};
  for (int i = 0; i < 3; i++)
    if (i < 2 || !lua_isnoneornil(lua, 3))
      take_numbers(lua, i + 1, 3, points[i]);
  Matrix camera;
  if (!matrix_look_at(vec3_of(points[0]), vec3_of(points[1]), vec3_of(points[2]), &camera))
    sandbox_raise(lua, "holos.look_at: the eye must differ from the target, and up must not lie "
                       "along the line between them");
  recorder->camera = camera;
  recorder->has_new_view = true;
  return 0;
}

static int holos_size(lua_State *lua) {
  const HolosTarget *target = ((Recorder *)sandbox_owner(lua))->target;
  lua_pushinteger(lua, target->width);
  lua_pushinteger(lua, target->height);
  return 2;
}

static int holos_wireframe(lua_State *lua) {
  luaL_checkany(lua, 1);
  ((Recorder *)sandbox_owner(lua))->is_wireframe = lua_toboolean(lua, 1);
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
