cmake_minimum_required(VERSION 3.25)
project(pftlab VERSION 0.2.0 LANGUAGES CXX DESCRIPTION "Pulmonary function laboratory software")

option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(PFTLAB_BY_FOLDER "Compile the sources of each folder together" ON)

include(cmake/Compiler.cmake)
include(cmake/Targets.cmake)
include(cmake/Qml.cmake)

find_package(fmt 9 REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(ICU 72 REQUIRED COMPONENTS uc i18n)
include(cmake/Precompiled.cmake)

add_subdirectory(models)
add_subdirectory(daq)
add_subdirectory(modules)
add_subdirectory(calibration)
add_subdirectory(db)
add_subdirectory(apps)
add_subdirectory(qml)
add_subdirectory(scripts)
add_subdirectory(cmake/packaging)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
