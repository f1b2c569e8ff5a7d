add_executable(pftlab-gui main.cpp)
target_link_libraries(pftlab-gui PRIVATE pftlab_screens)
add_dependencies(pftlab-gui plugins pftlab-guard)
