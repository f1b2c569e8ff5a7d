#include <unistd.h>

#include <iostream>

#include "daq/backends/comedi/guard.hpp"

#include "models/words/errors.hpp"

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw pftlab::Failure("pftlab starts this program itself, with a wiring file");
    pftlab::guard_outputs(argv[1], STDIN_FILENO);
    return 0;
  } catch (const std::exception& problem) {
    std::cerr << "pftlab-guard: " << problem.what() << '\n';
    return 1;
  }
}
