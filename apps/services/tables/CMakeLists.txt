find_package(PkgConfig REQUIRED)
pkg_check_modules(WORKBOOKS REQUIRED IMPORTED_TARGET GLOBAL liborcus-0.17 libzip pugixml)
pftlab_library(tables STATIC PUBLIC pftlab_daq PRIVATE pftlab_host PkgConfig::WORKBOOKS)
