pftlab_library(study STATIC PUBLIC pftlab_module_api PRIVATE nlohmann_json::nlohmann_json)
