# The baseline is built as anyone would build it, without the project's options.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "-O2;-Wall" LINK_OPTIONS "")
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)

add_executable(plain plain.c)
target_link_libraries(plain PRIVATE PkgConfig::LUA PkgConfig::PNG m)
