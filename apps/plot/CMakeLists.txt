pftlab_library(plot STATIC PUBLIC pftlab_models Qt6::Gui)
