pftlab_library(report STATIC PUBLIC pftlab_study pftlab_plot)
