/* Reads the camera's four fields, and refuses a camera that could see nothing. */
#include "geometry/scene/camera_field.h"

#include "geometry/scene/field_warnings.h"
#include "geometry/scene/values.h"

static const Camera default_camera = {.up = {0, 1, 0}, .fov = 40};

/* Returns NULL, and leaves `value` alone, if the field is absent. */
static const YamlPair *read_field(const YamlDocument *document, const YamlNode *map,
                                  const char *name, ValueType type, Vec3 *value) {
  const YamlPair *pair = yaml_find(map, name);
  if (pair)
    *value = read_typed(document, pair->value, type, name);
  return pair;
}

/* The default up may lie along the line of sight, since drawing then picks another. */
static bool can_aim(const Camera *camera, bool has_up) {
  Matrix view;
  if (matrix_look_at(camera->eye, camera->target, camera->up, &view))
    return true;
  return !has_up && vec3_length(vec3_subtract(camera->eye, camera->target)) != 0;
}

Camera read_camera(const YamlDocument *document, const Reporter *reporter) {
  Camera camera = default_camera;
  const YamlPair *field = yaml_find(document->root, "camera");
  if (!field || field->is_referenced)
    return camera;
  const YamlNode *map = resolve(document, field->value);
  if (map->kind != YAML_MAP)
    yaml_refuse(document, field->value, "camera must be a mapping of eye, target, up and fov");

  Vec3 degrees = {camera.fov};
  const YamlPair *eye = read_field(document, map, "eye", VALUE_VECTOR, &camera.eye);
  const YamlPair *target = read_field(document, map, "target", VALUE_VECTOR, &camera.target);
  const YamlPair *up = read_field(document, map, "up", VALUE_VECTOR, &camera.up);
  const YamlPair *fov = read_field(document, map, "fov", VALUE_NUMBER, &degrees);
  camera.has_eye = eye != NULL;
  camera.has_target = target != NULL;
  camera.fov = degrees.x;

  if (fov && !(camera.fov > 0 && camera.fov < 180))
    yaml_refuse(document, fov->value, "fov must be between 0 and 180 degrees");
  if (eye && target && !can_aim(&camera, up != NULL))
    yaml_refuse(document, map,
                "the camera's eye must differ from its target, and up must not lie along the line "
                "between them");

  for (uint32_t i = 0; i < map->count; i++) {
    const YamlPair *pair = &map->pairs[i];
    if (pair != eye && pair != target && pair != up && pair != fov)
      warn_of_ignored(document, pair, "a camera has eye, target, up and fov", reporter);
  }
  return camera;
}
