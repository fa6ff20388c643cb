# The .deb that "make package" builds.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Lilac developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "gives flat pictures light and form")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Lilac inflates flat art and lights it, writes normal maps and meshes, and
renders Lua scripts over PNG layers. This package has the program, the C
library with its header, and the manual.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS xdg-utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# That finds only what is linked, not what is loaded at run time. A package may list its file under
# /lib though it lies in /usr/lib, so the search takes either.
list(TRANSFORM loaded_library_files REPLACE "^(/usr)?/lib" "*/lib" OUTPUT_VARIABLE patterns)
execute_process(COMMAND dpkg-query --search ${patterns} OUTPUT_VARIABLE owners ERROR_QUIET)
string(REGEX REPLACE ":[^\n]*\n" ";" owners "${owners}")
list(REMOVE_ITEM owners "")
list(JOIN owners ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
include(CPack)
