find_package(Qt6 6.4 REQUIRED COMPONENTS SerialPort)
target_link_libraries(pftlab_serial PRIVATE Qt6::SerialPort Boost::headers)
