add_subdirectory(controls)
add_subdirectory(screens)

# All that a program needs to open the lab's window.
add_library(pftlab_screens INTERFACE)
target_link_libraries(pftlab_screens INTERFACE pftlab_lab pftlab_labplugin pftlab_qml_controlsplugin
                                               pftlab_qml_screensplugin)
