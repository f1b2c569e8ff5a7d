pftlab_library(report STATIC HEADERS qt_core PUBLIC pftlab_study pftlab_calibration Qt6::Gui)

file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/layouts ${PROJECT_BINARY_DIR}/share/pftlab/layouts SYMBOLIC)
install(DIRECTORY layouts DESTINATION share/pftlab)
