add_subdirectory(api)

add_custom_target(plugins)
pftlab_plugin(spirometry)
pftlab_plugin(helium)
pftlab_plugin(plethysmography)
pftlab_plugin(single_breath)
pftlab_plugin(conditioning)
