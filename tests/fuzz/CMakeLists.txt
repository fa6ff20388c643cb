function(add_fuzzer name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE lilac_core)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endfunction()

file(GLOB fuzzers CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  add_fuzzer(${name} ${source})
endforeach()

add_fuzzer(fuzz_mesh_json fuzz_mesh.c)
target_compile_definitions(fuzz_mesh_json PRIVATE SYNTAX=MESH_JSON)

target_sources(fuzz_vector PRIVATE ../unit/engine_trial.c)
target_link_options(fuzz_vector PRIVATE -Wl,--wrap=lua_newstate,--wrap=lua_gethook)
target_compile_definitions(fuzz_vector PRIVATE FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
