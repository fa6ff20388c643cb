cmake_minimum_required(VERSION 3.18)
file(STRINGS include/lilac/lilac.h version REGEX "^#define LILAC_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(lilac VERSION ${version} DESCRIPTION "Gives flat pictures light and form" LANGUAGES C)

option(LILAC_TESTS "Build the unit tests" OFF)
option(LILAC_FUZZ "Build the fuzzers, with Clang" OFF)
option(LILAC_ASSERTIONS "Keep assertions, as sanitized and fuzzing builds always do" OFF)
option(LILAC_WERROR "Treat warnings as errors" OFF)
set(LILAC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
if(LILAC_ASSERTIONS OR LILAC_SANITIZE OR LILAC_FUZZ)
  add_compile_options(-UNDEBUG)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
                    -Wno-missing-field-initializers)
# Results must not depend on the processor, so no multiply is fused with an add. The other two
# options change no result, and let loops with square roots and comparisons be vectorised.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
# The interpreter calls into the Lua library several times for each pixel.
add_compile_options(-fno-plt)
# Nothing replaces our functions, so position-independent code may inline them.
add_compile_options(-fno-semantic-interposition)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Messages are cut to fit on purpose.
  add_compile_options(-Wno-format-truncation)
endif()
if(LILAC_WERROR)
  add_compile_options(-Werror)
endif()
if(LILAC_SANITIZE)
  add_compile_options(-fsanitize=${LILAC_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${LILAC_SANITIZE})
endif()
if(LILAC_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_compile_definitions(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET libpng zlib libisal lcms2 jansson yaml-0.1)
include(cmake/loaded_libraries.cmake)

# The library is everything but the editor and the command line.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
file(GLOB command_sources CONFIGURE_DEPENDS src/app/cli/*.c src/app/editor/*.c)
set(help_file_sources src/app/cli/help_files_main.c src/app/cli/man_page.c src/app/cli/bash_completion.c)
list(TRANSFORM help_file_sources PREPEND ${PROJECT_SOURCE_DIR}/)
list(REMOVE_ITEM library_sources ${command_sources} ${PROJECT_SOURCE_DIR}/src/shader/simd/kernels.c)
list(REMOVE_ITEM command_sources ${help_file_sources} ${PROJECT_SOURCE_DIR}/src/app/cli/main.c)

# Writes TABLE.c, which holds the files that match the patterns.
function(embed table)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
  add_custom_command(OUTPUT ${table}.c
                     COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DTABLE=${table}
                             -DOUTPUT=${PROJECT_BINARY_DIR}/${table}.c -P cmake/embed.cmake
                     WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                     DEPENDS ${files} cmake/embed.cmake VERBATIM)
endfunction()

embed(built_in_scripts lua/*.lua lua/lilac/*.lua lua/looks/*.lua)
embed(built_in_pages web/*)

add_library(lilac_core STATIC ${library_sources} built_in_scripts.c)
target_include_directories(lilac_core PUBLIC include src)
target_link_libraries(lilac_core PUBLIC PkgConfig::LUA PkgConfig::LIBRARIES loaded_libraries Threads::Threads
                                        ${CMAKE_DL_LIBS} m)
# The kernels are compiled once for each instruction set, and one is picked at run time.
function(add_kernels name)
  add_library(kernels_${name} OBJECT src/shader/simd/kernels.c)
  target_include_directories(kernels_${name} PRIVATE src)
  target_compile_definitions(kernels_${name} PRIVATE KERNEL_TABLE=kernels_${name})
  target_compile_options(kernels_${name} PRIVATE ${ARGN})
  target_sources(lilac_core PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

add_kernels(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  pkg_check_modules(SLEEF REQUIRED IMPORTED_TARGET sleef)
  target_link_libraries(lilac_core PUBLIC PkgConfig::SLEEF)
  add_kernels(avx2 -mavx2 -mfma)
  add_kernels(avx512 -mavx512f -mavx512dq -mfma)
endif()

add_library(lilac_commands STATIC ${command_sources} built_in_pages.c)
target_link_libraries(lilac_commands PUBLIC lilac_core)
add_executable(lilac src/app/cli/main.c)
target_link_libraries(lilac PRIVATE lilac_commands)

add_executable(lilac-help-files ${help_file_sources})
target_link_libraries(lilac-help-files PRIVATE lilac_commands)
add_custom_command(OUTPUT lilac.1 lilac.bash
                   COMMAND lilac-help-files man > lilac.1
                   COMMAND lilac-help-files bash > lilac.bash
                   DEPENDS lilac-help-files)
add_custom_target(help_files ALL DEPENDS lilac.1 lilac.bash)

include(GNUInstallDirs)
include(cmake/library.cmake)
include(cmake/install.cmake)
include(cmake/package.cmake)

if(LILAC_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(LILAC_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(tests)
endif()
