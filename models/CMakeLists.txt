find_package(Eigen3 3.4 REQUIRED NO_MODULE)
pftlab_library(models SHARED PUBLIC fmt::fmt PRIVATE Eigen3::Eigen Boost::headers ICU::uc ICU::i18n)
pftlab_layers(pftlab_models signal+words,physiology+instruments,study,reference,interpretation)

# Each build asks for the commit. The source is written again only if that has changed.
set(version ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(version BYPRODUCTS ${version}
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DOUT=${version} -P ${PROJECT_SOURCE_DIR}/cmake/Version.cmake)
target_sources(pftlab_models PRIVATE ${version})
set_source_files_properties(${version} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
