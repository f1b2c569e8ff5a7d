// Usage: make_training_lab FOLDER
#include <iostream>

#include "apps/services/report/document.hpp"
#include "apps/services/station/training_lab.hpp"
#include "modules/host/registry.hpp"

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw pftlab::Failure("give the folder");
    pftlab::start_headless_qt();
    pftlab::Registry::installed();
    pftlab::make_training_lab(argv[1], [](double /*share*/) {});
    return 0;
  } catch (const std::exception& problem) {
    std::cerr << "make_training_lab: " << problem.what() << '\n';
    return 1;
  }
}
