find_package(Eigen3 3.4 REQUIRED NO_MODULE)
pftlab_library(models SHARED PUBLIC fmt::fmt PRIVATE Eigen3::Eigen Boost::headers)
target_compile_definitions(pftlab_models PRIVATE PFTLAB_VERSION="${PROJECT_VERSION}")
