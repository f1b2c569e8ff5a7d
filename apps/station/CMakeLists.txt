pftlab_library(station STATIC PUBLIC pftlab_report pftlab_exchange)
