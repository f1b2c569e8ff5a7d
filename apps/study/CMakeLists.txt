pftlab_library(study STATIC PUBLIC pftlab_module_api pftlab_db PRIVATE nlohmann_json::nlohmann_json)
