find_package(Qt6 6.4 REQUIRED COMPONENTS Gui)
find_package(nlohmann_json 3.11 REQUIRED)

foreach(folder study station tables validation plot report guard cli)
  add_subdirectory(${folder})
endforeach()
