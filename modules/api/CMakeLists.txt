pftlab_library(module_api SHARED PUBLIC pftlab_daq PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_compile_definitions(pftlab_module_api PRIVATE BOOST_DLL_USE_STD_FS)
