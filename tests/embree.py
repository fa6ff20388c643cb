"""Embree, as an independent judge of ray tracing."""
import ctypes
from ctypes import POINTER, byref, c_float, c_size_t, c_uint, c_void_p
from ctypes.util import find_library

import numpy as np

IS_VERSION_4 = find_library("embree4") is not None
EMBREE = ctypes.CDLL(find_library("embree4" if IS_VERSION_4 else "embree3"))
for maker in ["rtcNewDevice", "rtcNewScene", "rtcNewGeometry", "rtcSetNewGeometryBuffer"]:
    getattr(EMBREE, maker).restype = c_void_p
INDEX_BUFFER, VERTEX_BUFFER, UINT3, FLOAT3, NO_ID = 0, 1, 0x5003, 0x9003, 0xffffffff


def fill_buffer(geometry, kind, form, rows):
    address = EMBREE.rtcSetNewGeometryBuffer(geometry, kind, 0, form, c_size_t(12), c_size_t(len(rows)))
    ctypes.memmove(address, rows.tobytes(), rows.nbytes)


def intersect(scene, origin, direction, near, far):
    # An RTCRayHit, which must be aligned to 16 bytes.
    room = np.zeros(64, np.float32)
    floats = room[-room.ctypes.data % 16 // 4:]
    words = floats.view(np.uint32)
    floats[:9] = *origin, near, *direction, 0, far
    words[9] = words[17:20] = NO_ID
    ray = floats.ctypes.data_as(POINTER(c_float))
    if IS_VERSION_4:
        EMBREE.rtcIntersect1(scene, ray, None)
    else:
        EMBREE.rtcIntersect1(scene, byref((c_uint * 8)(0, 0, 0, 0, NO_ID)), ray)
    return None if words[18] == NO_ID else (float(floats[8]), int(words[17]), floats[12:15] @ direction < 0)


def trace(triangles, rays):
    """For each (origin, direction, min, max): t, the triangle's number and whether it faces the ray; or None."""
    device = c_void_p(EMBREE.rtcNewDevice(b"threads=1"))
    scene, geometry = c_void_p(EMBREE.rtcNewScene(device)), c_void_p(EMBREE.rtcNewGeometry(device, 0))
    vertices = np.array(triangles, np.float32).reshape(-1, 3)
    fill_buffer(geometry, VERTEX_BUFFER, FLOAT3, vertices)
    fill_buffer(geometry, INDEX_BUFFER, UINT3, np.arange(len(vertices), dtype=np.uint32).reshape(-1, 3))
    EMBREE.rtcCommitGeometry(geometry), EMBREE.rtcAttachGeometry(scene, geometry), EMBREE.rtcCommitScene(scene)
    hits = [intersect(scene, *ray) for ray in rays]
    assert EMBREE.rtcGetDeviceError(device) == 0
    EMBREE.rtcReleaseGeometry(geometry), EMBREE.rtcReleaseScene(scene), EMBREE.rtcReleaseDevice(device)
    return hits
