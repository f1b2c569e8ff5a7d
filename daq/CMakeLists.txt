find_package(pugixml REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
find_package(Threads REQUIRED)
find_library(COMEDI comedi REQUIRED)
pftlab_library(daq SHARED PUBLIC pftlab_models Threads::Threads
               PRIVATE ${COMEDI} pugixml::pugixml tomlplusplus::tomlplusplus Boost::headers ICU::uc ICU::i18n)
pftlab_layers(pftlab_daq recording,device,backends+virtual)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/pftlab)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/recording/profiles ${PROJECT_BINARY_DIR}/share/pftlab/profiles SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${PROJECT_BINARY_DIR}/share/pftlab/docs SYMBOLIC)
configure_file(${PROJECT_SOURCE_DIR}/docs/wiring.toml ${PROJECT_BINARY_DIR}/share/pftlab/ COPYONLY)
