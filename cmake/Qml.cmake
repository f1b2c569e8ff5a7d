find_package(Qt6 6.4 REQUIRED COMPONENTS Gui Qml Quick QuickControls2)
set(QT_QML_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/qml-modules)

# Makes `target` the static QML module `uri`. The QML is compiled when it is first shown.
function(pftlab_qml_module target uri)
  set_target_properties(${target} PROPERTIES AUTOMOC ON)
  qt_add_qml_module(${target} URI ${uri} VERSION 1.0 RESOURCE_PREFIX /qt/qml DEPENDENCIES QtQuick
                    NO_CACHEGEN NO_LINT ${ARGN})
endfunction()

# The QML files of the current folder and those below it, as the module `uri`.
function(pftlab_qml_folder target uri)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.qml)
  foreach(file IN LISTS files)
    cmake_path(GET file FILENAME name)
    set_source_files_properties(${file} PROPERTIES QT_RESOURCE_ALIAS ${name})
  endforeach()
  add_library(${target} STATIC)
  pftlab_qml_module(${target} ${uri} QML_FILES ${files})
endfunction()
