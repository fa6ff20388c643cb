# What cmake --install puts where. The result may be moved, or given another prefix.
include(CMakePackageConfigHelpers)

install(TARGETS lilac)
install(TARGETS lilac_shared lilac_static EXPORT lilac-config)
install(DIRECTORY include/lilac TYPE INCLUDE)

install(EXPORT lilac-config NAMESPACE lilac:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/lilac)
write_basic_package_version_file(lilac-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/lilac-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/lilac)

file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" pkgconfig_to_prefix ${pkgconfig_to_prefix})
list(JOIN needed_libraries " " needed_flags)
configure_file(cmake/lilac.pc.in lilac.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/lilac.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES ${PROJECT_BINARY_DIR}/lilac.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/lilac.bash RENAME lilac
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(DIRECTORY lua/definitions lua/lilac DESTINATION ${CMAKE_INSTALL_DATADIR}/lilac/lua)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN source EXCLUDE)
install(DIRECTORY lua/looks DESTINATION ${CMAKE_INSTALL_DOCDIR}/lua)
