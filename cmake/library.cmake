# liblilac, shared and static. Both hold one object in which only the lilac_ names are global, so
# that no other name of ours can clash with a program's.
add_custom_command(OUTPUT liblilac.o
                   COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -o liblilac.o
                           -Wl,--force-group-allocation,--whole-archive $<TARGET_FILE:lilac_core>
                   COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=lilac_* liblilac.o
                   DEPENDS lilac_core VERBATIM)
add_custom_target(library_object DEPENDS liblilac.o)

# By name, so that a program that links the static library needs no package of ours but this one.
set(needed_libraries ${LUA_LDFLAGS} ${LIBRARIES_LDFLAGS} ${SLEEF_LDFLAGS} -lpthread -ldl -lm)

foreach(type SHARED STATIC)
  string(TOLOWER lilac_${type} target)
  add_library(${target} ${type} liblilac.o)
  add_dependencies(${target} library_object)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME lilac LINKER_LANGUAGE C)
  target_link_libraries(${target} PRIVATE ${needed_libraries})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
set_target_properties(lilac_shared PROPERTIES EXPORT_NAME lilac VERSION ${PROJECT_VERSION} SOVERSION 1)
