find_package(Qt6 6.4 REQUIRED COMPONENTS Network)
pftlab_library(exchange STATIC HEADERS qt_core PUBLIC pftlab_study pftlab_tables PRIVATE Qt6::Network)
