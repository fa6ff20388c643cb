---@meta
-- The modules of a holos script, for the Lua language server.

---What a vertex holds, such as "xyzSTC2f,1i".
---@alias holos.Declaration string

---The values of a vertex, in the order of its declaration.
---@alias holos.Vertex (number|boolean)[]

---@alias holos.Primitive "points"|"lines"|"line_strip"|"line_loop"|"triangles"|"triangle_strip"
---| "triangle_fan"
---| "quads"
---| "quad_strip"
---| "polygon"

---@class holos.Submesh
---@field primitive holos.Primitive
---@field vertex_declaration holos.Declaration
---@field vertex_list holos.Vertex[]
---@field index_list? integer[] counted from 0

holos = {}

---A point for each vertex.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.points(declaration, vertices) end

---A line for each two vertices.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.lines(declaration, vertices) end

---A line from each vertex to the next.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.line_strip(declaration, vertices) end

---The same, and from the last vertex to the first.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.line_loop(declaration, vertices) end

---A triangle for each three vertices.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.triangles(declaration, vertices) end

---A triangle of each vertex with the two before it.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.triangle_strip(declaration, vertices) end

---A triangle of each vertex with the one before it and the first.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.triangle_fan(declaration, vertices) end

---A convex quad for each four vertices.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.quads(declaration, vertices) end

---A quad of each two vertices with the two before them.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.quad_strip(declaration, vertices) end

---One convex polygon.
---@param declaration holos.Declaration
---@param vertices holos.Vertex[]
function holos.polygon(declaration, vertices) end

---Draws a mesh.
---@param drawn holos.Mesh|holos.Submesh[]
function holos.mesh(drawn) end

---Sets the whole transform, and resets the camera.
---@param matrix number[] 16 numbers in column order
function holos.view(matrix) end

---As glOrtho.
---@param left number
---@param right number
---@param bottom number
---@param top number
---@param near? number -1 by default
---@param far? number 1 by default
function holos.ortho(left, right, bottom, top, near, far) end

---As gluPerspective, with the picture's aspect.
---@param fov number the vertical field, in degrees
---@param near number
---@param far number
function holos.perspective(fov, near, far) end

---As gluLookAt. Each argument is three numbers.
---@param eye number[]
---@param target number[]
---@param up? number[]
function holos.look_at(eye, target, up) end

---The size of the picture.
---@return integer width, integer height
function holos.size() end

---Draws outlines in place of faces, and honours edge flags.
---@param on boolean
function holos.wireframe(on) end

---@class holos.Handle
local Handle = {}

---@param whence? "set"|"cur"|"end"
---@param offset? integer
---@return integer? position, string? problem
function Handle:seek(whence, offset) end

---@param count integer
---@return string? bytes nil at the end
function Handle:read(count) end

---@return boolean
function Handle:close() end

repository = {}

---Opens a file in or below the script's folder.
---@param path string
---@return holos.Handle? handle, string? problem
function repository.open(path) end

---@class holos.Mesh
local Mesh = {}

---Replaces the contents with submeshes, or with the next chunk of a handle.
---@param source holos.Submesh[]|holos.Handle
---@return holos.Mesh? mesh, string? problem
function Mesh:load(source) end

---@overload fun(source?: holos.Submesh[]|holos.Handle): holos.Mesh?, string?
mesh = {}

---A mesh of submeshes, or of the next chunk of a handle. `mesh(source)` is the same.
---@param source? holos.Submesh[]|holos.Handle
---@return holos.Mesh? mesh, string? problem
function mesh.new(source) end

---The same as `target:load(source)`.
---@param target holos.Mesh
---@param source holos.Submesh[]|holos.Handle
---@return holos.Mesh? mesh, string? problem
function mesh.load(target, source) end
