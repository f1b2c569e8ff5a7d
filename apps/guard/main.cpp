#include <unistd.h>

#include <iostream>

#include "daq/comedi/guard.hpp"

int main(int argc, char** argv) {
  try {
    if (argc != 2)
      throw std::runtime_error("pftlab starts this program itself, with a wiring file");
    pftlab::guard_outputs(argv[1], STDIN_FILENO);
    return 0;
  } catch (const std::exception& problem) {
    std::cerr << "pftlab-guard: " << problem.what() << '\n';
    return 1;
  }
}
