# The programs find lib/pftlab and share/pftlab from their own place, so any prefix will do.
set(root ${PROJECT_SOURCE_DIR})
set(libraries pftlab_models pftlab_daq pftlab_api pftlab_toolkit pftlab_host)
set_target_properties(pftlab pftlab-gui PROPERTIES INSTALL_RPATH $ORIGIN/../lib/pftlab)
set_target_properties(pftlab-guard ${libraries} PROPERTIES INSTALL_RPATH $ORIGIN)
install(TARGETS pftlab pftlab-gui DESTINATION bin)
install(TARGETS pftlab-guard DESTINATION lib/pftlab)
install(DIRECTORY ${root}/daq/recording/profiles DESTINATION share/pftlab)
install(FILES ${root}/docs/wiring.toml pftlab.svg DESTINATION share/pftlab)
configure_file(pftlab.svg ${PROJECT_BINARY_DIR}/share/pftlab/ COPYONLY)

install(FILES pftlab@.service DESTINATION lib/systemd/system)
install(FILES pftlab.desktop DESTINATION share/applications)
install(FILES pftlab.svg DESTINATION share/icons/hicolor/scalable/apps)
install(DIRECTORY ${root}/docs DESTINATION share/doc/pftlab)
# F1 reads this copy, since a system may leave share/doc out.
install(DIRECTORY ${root}/docs DESTINATION share/pftlab FILES_MATCHING PATTERN "*.md" PATTERN "*.toml")
install(FILES ${root}/README.md ${root}/LICENSE ${root}/NOTICE DESTINATION share/doc/pftlab)
install(FILES ${root}/LICENSE DESTINATION share/doc/pftlab RENAME copyright)

add_custom_command(OUTPUT pftlab.1.gz pftlab.bash DEPENDS pftlab
  COMMAND pftlab reference man > pftlab.1
  COMMAND gzip -9nf pftlab.1
  COMMAND pftlab reference bash > pftlab.bash)
add_custom_target(reference ALL DEPENDS pftlab.1.gz pftlab.bash)
set(made ${CMAKE_CURRENT_BINARY_DIR})
install(FILES ${made}/pftlab.1.gz DESTINATION share/man/man1)
install(FILES ${made}/pftlab.1.gz DESTINATION share/man/man1 RENAME pftlab-gui.1.gz)
install(FILES ${made}/pftlab.bash DESTINATION share/bash-completion/completions RENAME pftlab)

# Debian's form of a changelog, which points to the real one.
set(PFTLAB_MAINTAINER "The pftlab project <pftlab@example.org>" CACHE STRING "Who answers for the package")
string(TIMESTAMP today "%a, %d %b %Y 00:00:00 +0000" UTC)
file(WRITE ${made}/changelog "pftlab (${PROJECT_VERSION}) stable; urgency=medium\n\n"
     "  * CHANGELOG.md in this folder says what has changed, and how to upgrade.\n\n -- ${PFTLAB_MAINTAINER}  ${today}\n")
execute_process(COMMAND gzip -9nf ${made}/changelog)
install(FILES ${made}/changelog.gz ${root}/CHANGELOG.md DESTINATION share/doc/pftlab)

# The plugin interface.
foreach(library IN LISTS libraries)
  string(REPLACE pftlab_ "" name ${library})
  set_target_properties(${library} PROPERTIES EXPORT_NAME ${name} INTERFACE_COMPILE_FEATURES cxx_std_20)
endforeach()
install(TARGETS pftlab_host DESTINATION lib/pftlab)
list(REMOVE_ITEM libraries pftlab_host)
install(TARGETS ${libraries} EXPORT pftlab DESTINATION lib/pftlab INCLUDES DESTINATION include/pftlab)

# The contract, the toolkit and the tools for signals, lungs and equations, with all that they include.
file(GLOB headers RELATIVE ${root} ${root}/modules/api/*.hpp ${root}/modules/toolkit/*.hpp
     ${root}/models/signal/*.hpp ${root}/models/physiology/*.hpp ${root}/models/reference/own_equation.hpp)
while(headers)
  list(POP_FRONT headers header)
  if(NOT header IN_LIST installed)
    list(APPEND installed ${header})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${root}/${header} DESTINATION include/pftlab/${folder})
    file(STRINGS ${root}/${header} included REGEX "^#include \"")
    list(TRANSFORM included REPLACE "#include \"(.*)\"" "\\1")
    list(APPEND headers ${included})
  endif()
endwhile()
install(EXPORT pftlab NAMESPACE pftlab:: FILE pftlab-targets.cmake DESTINATION lib/cmake/pftlab)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(pftlab-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES pftlab-config.cmake ${made}/pftlab-config-version.cmake DESTINATION lib/cmake/pftlab)

# What is loaded at run time, and so is not found by dpkg-shlibdeps.
file(STRINGS ${root}/scripts/packages.txt lines REGEX "^run: ")
string(REPLACE "run: " "" lines "${lines}")
string(REGEX REPLACE "[ ;]" ", " CPACK_DEBIAN_PACKAGE_DEPENDS "${lines}")
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT ${PFTLAB_MAINTAINER})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Spirometry, helium dilution and body plethysmography, from the first breath\nto the signed report. It is not a certified medical device.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cups, bash-completion")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libfmt-dev")
include(CPack)
