extern "C" int pftlab_plugin_interface() { return 9999; }
