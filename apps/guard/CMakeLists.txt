add_executable(pftlab-guard main.cpp)
target_link_libraries(pftlab-guard PRIVATE pftlab_daq)
set_target_properties(pftlab-guard PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
