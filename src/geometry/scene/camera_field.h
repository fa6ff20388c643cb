/* The camera, as a scene's root gives it. */
#pragma once

#include "geometry/scene/scene.h"
#include "geometry/scene/yaml_tree.h"

/* Call it after read_objects, which shows whether "camera" is the name of a definition instead. */
Camera read_camera(const YamlDocument *document, const Reporter *reporter);
