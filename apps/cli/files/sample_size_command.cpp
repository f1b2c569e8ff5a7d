#include <fmt/format.h>

#include "apps/cli/commands.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "models/interpretation/sample_size.hpp"

namespace pftlab {
namespace {

struct SampleSizeOptions {
  double sd = 0;
  double difference = 0;
  double alpha = 0.05;
  double power = 0.8;
  bool json = false;
};

void print_sample_size(const SampleSizeOptions& options) {
  const SampleSize size = sample_size(options.sd, options.difference, options.alpha, options.power);
  if (options.json)
    return print(Json{{"per_group", size.per_group},
                      {"total", 2 * size.per_group},
                      {"unrounded", rounded(size.exact)},
                      {"f", rounded(size.factor)},
                      {"sd", options.sd},
                      {"difference", options.difference},
                      {"alpha", options.alpha},
                      {"power", options.power}}
                     .dump(2) +
                 "\n");
  print(worded(
      "{} per group, {} in all.\nThat finds a difference of {:g}, where the SD is {:g}, with a "
      "power of {:g} at a two-sided alpha of {:g} (ECSC 1993, 4.2).\nIt allows for no one who "
      "drops out.\n",
      size.per_group, 2 * size.per_group, options.difference, options.sd, options.power,
      options.alpha));
}

}  // namespace

void declare_sample_size(Command program) {
  Command command =
      program.add("sample-size", "Find how many people a longitudinal study of two groups needs",
                  "Example: pftlab sample-size --sd 45 --difference 30 --power 0.95");
  SampleSizeOptions& options = command.runs(print_sample_size);
  command.option("--sd!", "X", options.sd, "Between people, such as of FEV1's fall in mL a year")
      .option("--difference!", "X", options.difference, "Between the groups, in the same unit")
      .option("--alpha", "X", options.alpha,
              "The two-sided risk of a false finding; 0.05 by default")
      .option("--power", "X", options.power, "The chance of finding it; 0.8 by default")
      .flag("--json", options.json, "Print JSON");
}

}  // namespace pftlab
