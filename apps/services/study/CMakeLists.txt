pftlab_library(study STATIC HEADERS qt_core PUBLIC pftlab_calibration pftlab_host pftlab_db nlohmann_json::nlohmann_json
               PRIVATE pftlab_tables)

file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/protocols ${PROJECT_BINARY_DIR}/share/pftlab/protocols SYMBOLIC)
install(DIRECTORY protocols DESTINATION share/pftlab)
