find_program(LCONVERT lconvert REQUIRED HINTS /usr/lib/qt6/bin)

file(GLOB catalogues CONFIGURE_DEPENDS *.po)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/pftlab/translations)
foreach(catalogue IN LISTS catalogues)
  cmake_path(GET catalogue STEM name)
  set(compiled ${PROJECT_BINARY_DIR}/share/pftlab/translations/${name}.qm)
  add_custom_command(OUTPUT ${compiled} DEPENDS ${catalogue} COMMAND ${LCONVERT} -i ${catalogue} -o ${compiled})
  list(APPEND all_compiled ${compiled})
endforeach()
add_custom_target(translations DEPENDS ${all_compiled})
# Whatever loads the plugins also words their messages.
add_dependencies(plugins translations)
install(FILES ${all_compiled} DESTINATION share/pftlab/translations)
