find_package(nlohmann_json 3.11 REQUIRED)

foreach(folder study exchange station tables validation plot report guard cli lab gui)
  add_subdirectory(${folder})
endforeach()
