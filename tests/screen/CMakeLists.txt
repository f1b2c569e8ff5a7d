find_package(Qt6 6.4 REQUIRED COMPONENTS Test)
pftlab_library(test_screen STATIC HEADERS qt_quick PUBLIC pftlab_screens pftlab_test_support PRIVATE Qt6::Test)
add_dependencies(pftlab_test_screen training_lab)
