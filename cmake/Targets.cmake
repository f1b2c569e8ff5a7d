set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/pftlab)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# Lets `target`, and whatever links it, include the current folder by its path from the project's
# root. No target sees the root itself, so including a folder without linking it fails to compile.
function(pftlab_expose_folder target)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(root ${PROJECT_BINARY_DIR}/include/${target})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# Compiles each of the target's folders, with those below it, as one text, which takes a fifth of the time.
# So the sources of one folder cannot use one private name for two things.
function(pftlab_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    file(RELATIVE_PATH path ${CMAKE_CURRENT_SOURCE_DIR} ${path})
    string(REGEX MATCH "^[^/]*/" group ${path})
    string(MAKE_C_IDENTIFIER "in_${group}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PFTLAB_BY_FOLDER} UNITY_BUILD_MODE GROUP)
endfunction()

# Every source under the current folder but a main.cpp, as the library pftlab_<name>. HEADERS names
# its precompiled set.
function(pftlab_library name type)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" HEADERS "PUBLIC;PRIVATE")
  if(NOT arg_HEADERS)
    set(arg_HEADERS standard)
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
  add_library(pftlab_${name} ${type} ${sources})
  pftlab_expose_folder(pftlab_${name})
  target_link_libraries(pftlab_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  pftlab_use_headers(pftlab_${name} ${arg_HEADERS})
  pftlab_compile_by_folder(pftlab_${name})
endfunction()

# The parts of the current folder, from the lowest. A + joins those that may not use each other.
function(pftlab_layers target layers)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  add_custom_command(TARGET ${target} PRE_LINK COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                     -DFOLDER=${folder} -DLAYERS=${layers} -P ${PROJECT_SOURCE_DIR}/cmake/Layers.cmake)
endfunction()

# Every source in modules/<name>, as a plugin. Its tests link the same objects, pftlab_<name>.
function(pftlab_plugin name)
  set(CMAKE_CURRENT_SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/${name})
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/plugin\\.cpp$")
  add_library(pftlab_${name} STATIC ${sources})
  pftlab_expose_folder(pftlab_${name})
  target_link_libraries(pftlab_${name} PUBLIC pftlab_toolkit)
  pftlab_use_headers(pftlab_${name} standard)
  pftlab_compile_by_folder(pftlab_${name})

    # It may name further libraries there.
  include(${CMAKE_CURRENT_SOURCE_DIR}/libraries.cmake OPTIONAL)

add_library(${name} MODULE ${CMAKE_CURRENT_SOURCE_DIR}/plugin.cpp)
  target_link_libraries(${name} PRIVATE pftlab_${name})
  pftlab_use_headers(${name} standard)
  set_target_properties(${name} PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/plugins)
  add_dependencies(plugins ${name})
  set_target_properties(${name} PROPERTIES INSTALL_RPATH $ORIGIN/..)
  install(TARGETS ${name} DESTINATION lib/pftlab/plugins)

  # Its panels and protocols stand in a folder beside it.
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
       ${CMAKE_CURRENT_SOURCE_DIR}/*.qml ${CMAKE_CURRENT_SOURCE_DIR}/*.toml)
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    configure_file(${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/plugins/${name}/${file} COPYONLY)
    install(FILES ${CMAKE_CURRENT_SOURCE_DIR}/${file} DESTINATION lib/pftlab/plugins/${name}/${folder})
  endforeach()
endfunction()
