find_package(Qt6 6.4 REQUIRED COMPONENTS Multimedia Pdf PrintSupport Widgets)
find_library(CUPS cups REQUIRED)

pftlab_library(lab STATIC HEADERS qt_quick PUBLIC pftlab_archive pftlab_station Qt6::Quick Qt6::Widgets Qt6::PrintSupport
               PRIVATE Qt6::QuickControls2 Qt6::Multimedia Qt6::Pdf ${CUPS})
file(GLOB_RECURSE headers CONFIGURE_DEPENDS *.hpp)
target_sources(pftlab_lab PRIVATE ${headers})
# Qt's type registration includes each header by its bare name.
list(TRANSFORM headers REPLACE "/[^/]*$" "")
target_include_directories(pftlab_lab PRIVATE ${headers})
pftlab_qml_module(pftlab_lab PftLab.Models)

add_executable(pftlab-gui main.cpp)
target_link_libraries(pftlab-gui PRIVATE pftlab_screens)
pftlab_use_headers(pftlab-gui qt_quick)
add_dependencies(pftlab-gui plugins pftlab-guard training_lab)
