# The peers are built as anyone would build them, without the project's options.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "-O2;-Wall" LINK_OPTIONS "")
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(LUAJIT IMPORTED_TARGET luajit)
pkg_check_modules(OSMESA IMPORTED_TARGET osmesa)

add_executable(plain peers/plain.c)
target_link_libraries(plain PRIVATE PkgConfig::LUA PkgConfig::PNG m)

if(LUAJIT_FOUND)
  add_executable(plain_luajit peers/plain.c)
  target_link_libraries(plain_luajit PRIVATE PkgConfig::LUAJIT PkgConfig::PNG m)
endif()

if(OSMESA_FOUND AND NOT LILAC_SANITIZE)
  foreach(peer glsl triangles)
    add_executable(${peer} peers/${peer}.c)
    target_link_libraries(${peer} PRIVATE lilac_core PkgConfig::OSMESA)
  endforeach()
endif()
