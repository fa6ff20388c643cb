"""OpenGL 2.1 through OSMesa, as an independent judge of the rasteriser."""
import ctypes
from ctypes import c_double, c_void_p

import numpy as np

GL = ctypes.CDLL("libOSMesa.so.8")
GL.OSMesaCreateContextExt.restype = c_void_p
RGBA, UNSIGNED_BYTE, DEPTH_TEST, LEQUAL, BLEND, PROJECTION = 0x1908, 0x1401, 0xB71, 0x203, 0xBE2, 0x1701
FRONT_AND_BACK, LINE, FILL, SRC_ALPHA, ONE_MINUS_SRC_ALPHA = 0x408, 0x1B01, 0x1B02, 0x302, 0x303


def draw(size, matrix, calls, wireframe=False):
    """Each call is a primitive's number and vertices of (x, y, z, w, edge flag, r, g, b, a).

    The result has premultiplied alpha."""
    pixels = np.zeros((size[1], size[0], 4), np.uint8)
    context = c_void_p(GL.OSMesaCreateContextExt(RGBA, 24, 0, 0, None))
    assert GL.OSMesaMakeCurrent(context, pixels.ctypes.data_as(c_void_p), UNSIGNED_BYTE, *size)
    GL.glClear(0x4100)
    GL.glEnable(DEPTH_TEST), GL.glDepthFunc(LEQUAL)
    GL.glEnable(BLEND), GL.glBlendFuncSeparate(SRC_ALPHA, ONE_MINUS_SRC_ALPHA, 1, ONE_MINUS_SRC_ALPHA)
    GL.glPolygonMode(FRONT_AND_BACK, LINE if wireframe else FILL)
    GL.glMatrixMode(PROJECTION), GL.glLoadMatrixd((c_double * 16)(*matrix))
    for primitive, vertices in calls:
        GL.glBegin({2: 3, 3: 2}.get(primitive, primitive))  # OpenGL numbers loops before strips
        for vertex in vertices:
            # OpenGL 2.1 (2.6.2) has strips and fans ignore edge flags, but Mesa obeys them there.
            GL.glEdgeFlag(int(vertex[4] or primitive in (5, 6, 8)))
            GL.glColor4d(*map(c_double, vertex[5:]))
            GL.glVertex4d(*map(c_double, vertex[:4]))
        GL.glEnd()
    GL.glFinish()
    assert GL.glGetError() == 0
    picture = pixels[::-1].astype(int)
    GL.OSMesaDestroyContext(context)
    return picture
