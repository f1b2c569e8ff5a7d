#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>

#include "tests/support/scratch.hpp"

// No test may read or change the settings and records of whoever runs it.
static const pftlab::testing::Scratch kHome;
static const int kHomeIsSet = setenv("PFTLAB_HOME", kHome.path().c_str(), 1);
