find_package(benchmark REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
include(Catch)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
# Test programs find the plugins and profiles as the installed ones do: beside their own folder.
foreach(folder lib share)
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/${folder} ${CMAKE_CURRENT_BINARY_DIR}/${folder} SYMBOLIC)
endforeach()

add_subdirectory(support)
add_subdirectory(store)
add_subdirectory(screen)
add_subdirectory(plugins)

add_library(catch_main STATIC catch_main.cpp)
target_link_libraries(catch_main PUBLIC Catch2::Catch2 pftlab_test_support)
target_compile_options(catch_main PUBLIC -O0)

# The sources in a folder, as the program test_<its name>. Each case has that name as its label.
function(pftlab_tests folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" PROPERTIES)
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE catch_main ${arg_UNPARSED_ARGUMENTS})
  pftlab_use_headers(test_${name} tests)
  pftlab_compile_by_folder(test_${name})
  add_dependencies(test_${name} plugins)
  catch_discover_tests(test_${name} TEST_PREFIX "${name}: " PROPERTIES LABELS ${name} TIMEOUT 600
                       SKIP_RETURN_CODE 77 ${arg_PROPERTIES})
endfunction()

pftlab_tests(models)
pftlab_tests(daq)
pftlab_tests(modules pftlab_spirometry)
# The further tests have a folder each, named as their plugin is.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/further further/*)
foreach(name IN LISTS entries)
  pftlab_tests(further/${name} pftlab_${name} pftlab_station pftlab_report nlohmann_json::nlohmann_json)
  add_dependencies(test_${name} pftlab)
endforeach()
target_link_libraries(test_challenge PRIVATE pftlab_test_store)
pftlab_tests(typed pftlab_test_store pftlab_station nlohmann_json::nlohmann_json)
add_dependencies(test_typed pftlab)
pftlab_tests(apps pftlab_report pftlab_tables)
pftlab_tests(layouts pftlab_station pftlab_report)
add_dependencies(test_layouts pftlab)
pftlab_tests(calibration pftlab_station pftlab_report pftlab_test_store)
pftlab_tests(db pftlab_test_store pftlab_archive)
pftlab_tests(crash pftlab_test_store)
pftlab_tests(postgres pftlab_test_store)
# CMake tells two listings of one program apart only by their arguments.
catch_discover_tests(test_db TEST_PREFIX "postgres: " EXTRA_ARGS --use-colour no
                     PROPERTIES LABELS postgres TIMEOUT 600 ENVIRONMENT PFTLAB_TEST_POSTGRES=1)
find_package(Qt6 6.4 REQUIRED COMPONENTS DBus PrintSupport)
pftlab_tests(gui pftlab_test_screen pftlab_test_store)
add_dependencies(test_gui pftlab)
pftlab_tests(morning pftlab_test_screen)
pftlab_tests(rule_book pftlab_test_screen pftlab_test_store nlohmann_json::nlohmann_json)
add_dependencies(test_rule_book pftlab)
pftlab_tests(follow_up pftlab_test_store pftlab_tables pftlab_exchange)
pftlab_tests(live)
pftlab_tests(safety pftlab_station Qt6::DBus)
# Its own comedilib, which stands in for the boards' drivers.
pftlab_tests(boards)
set_target_properties(test_boards PROPERTIES ENABLE_EXPORTS ON)
pftlab_tests(acquisition)
pftlab_tests(system nlohmann_json::nlohmann_json)
pftlab_tests(package nlohmann_json::nlohmann_json PROPERTIES RESOURCE_LOCK installation)
pftlab_tests(exchange pftlab_test_store pftlab_station nlohmann_json::nlohmann_json
             PROPERTIES FIXTURES_REQUIRED checkers)
add_test(NAME "exchange: install the checkers"
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/exchange/checkers/install ${CMAKE_CURRENT_BINARY_DIR}/checkers)
set_tests_properties("exchange: install the checkers" PROPERTIES FIXTURES_SETUP checkers RUN_SERIAL ON)
catch_discover_tests(test_calibration TEST_PREFIX "postgres: " TEST_SPEC "[shared]"
                     PROPERTIES LABELS postgres TIMEOUT 600 ENVIRONMENT PFTLAB_TEST_POSTGRES=1)
catch_discover_tests(test_exchange TEST_PREFIX "postgres: " TEST_SPEC "[queue]"
                     PROPERTIES LABELS postgres TIMEOUT 600 ENVIRONMENT PFTLAB_TEST_POSTGRES=1)
add_dependencies(test_exchange pftlab)
pftlab_tests(imports pftlab_test_store pftlab_station pftlab_archive nlohmann_json::nlohmann_json)
add_dependencies(test_imports pftlab)
catch_discover_tests(test_imports TEST_PREFIX "postgres: " TEST_SPEC "[store]"
                     PROPERTIES LABELS postgres TIMEOUT 600 ENVIRONMENT PFTLAB_TEST_POSTGRES=1)
pftlab_tests(service pftlab_test_store pftlab_station nlohmann_json::nlohmann_json)
add_dependencies(test_service pftlab)
add_dependencies(test_modules faulty_plugins)
add_dependencies(test_system pftlab faulty_plugins)

add_executable(test_comedi comedi/back_end_test.cpp)
target_link_libraries(test_comedi PRIVATE catch_main comedi)
add_dependencies(test_comedi pftlab-guard)
add_test(NAME "comedi: the real back end against the kernel's drivers"
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/comedi/run-in-qemu $<TARGET_FILE:test_comedi> $<TARGET_FILE:pftlab-guard> ${CMAKE_CURRENT_BINARY_DIR}/qemu)
set_tests_properties("comedi: the real back end against the kernel's drivers" PROPERTIES LABELS comedi RUN_SERIAL ON TIMEOUT 900)

file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp)
add_executable(benchmarks ${sources})
target_link_libraries(benchmarks PRIVATE benchmark::benchmark benchmark::benchmark_main pftlab_test_store
                                         pftlab_test_screen pftlab_tables
  pftlab_archive)
pftlab_use_headers(benchmarks qt_quick)
pftlab_compile_by_folder(benchmarks)
add_dependencies(benchmarks pftlab pftlab-gui)

add_test(NAME "fuzz: every parser, seeded"
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/run ${PROJECT_BINARY_DIR} -seed=1 -runs=10000)
set_tests_properties("fuzz: every parser, seeded" PROPERTIES LABELS fuzz RUN_SERIAL ON TIMEOUT 900)
# Other builds compile these. This one only checks them.
file(GLOB example CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/example-plugin/*.cpp)
add_library(built_elsewhere OBJECT fuzz/parsers.cpp  ${example})
target_link_libraries(built_elsewhere PRIVATE pftlab_serial pftlab_toolkit pftlab_exchange pftlab_tables pftlab_calibration)
pftlab_compile_by_folder(built_elsewhere)
