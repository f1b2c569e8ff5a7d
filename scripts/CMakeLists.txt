add_executable(fit_gli_curves fit_gli_curves.cpp)
target_link_libraries(fit_gli_curves PRIVATE pftlab_daq)
set_target_properties(fit_gli_curves PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# The virtual lab's past. An earlier build's opens as any store does, so it is made once a day.
add_executable(make_training_lab make_training_lab.cpp)
target_link_libraries(make_training_lab PRIVATE pftlab_station)
pftlab_use_headers(make_training_lab qt_core)
set_target_properties(make_training_lab PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
string(TIMESTAMP today "%Y-%m-%d")
file(CONFIGURE OUTPUT today CONTENT ${today})
set(lab ${PROJECT_BINARY_DIR}/share/pftlab/training)
add_custom_command(OUTPUT ${lab}/virtual.sqlite
  DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/today ${PROJECT_SOURCE_DIR}/db/upgrade/migrations.cpp
          ${PROJECT_SOURCE_DIR}/apps/services/station/training_lab.cpp
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${lab} ${lab}.part
  COMMAND ${CMAKE_COMMAND} -E env PFTLAB_HOME=${lab}.part "PFTLAB_STATION=Virtual station" $<TARGET_FILE:make_training_lab> ${lab}.part
  COMMAND ${CMAKE_COMMAND} -E rename ${lab}.part ${lab}
  VERBATIM)
add_custom_target(training_lab DEPENDS ${lab}/virtual.sqlite)
add_dependencies(training_lab make_training_lab plugins)
install(FILES ${lab}/virtual.sqlite ${lab}/virtual.key ${lab}/settings.toml DESTINATION share/pftlab/training)
