# A whole plugin project, as anyone may write one against an installed pftlab.
cmake_minimum_required(VERSION 3.25)
project(minute_ventilation LANGUAGES CXX)

find_package(pftlab 0.1 REQUIRED)
add_library(minute_ventilation MODULE plugin.cpp)
target_link_libraries(minute_ventilation PRIVATE pftlab::module_api)
install(TARGETS minute_ventilation DESTINATION ${PFTLAB_PLUGIN_DIR})
