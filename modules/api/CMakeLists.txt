pftlab_library(api SHARED PUBLIC pftlab_daq)
