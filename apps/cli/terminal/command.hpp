#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "models/words/phrase.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own
class App;
}

namespace pftlab {

/// A command as its help tells it, with those below it.
struct Outline {
  struct Option {
    std::string name;
    std::string value_name;
    std::string help;
    bool required = false;
  };

  std::string name;
  std::string summary;
  std::string footer;
  std::vector<Option> options;
  std::vector<Outline> commands;
};

/// A command and its options. The only door to CLI11, whose header is slow to compile.
/// A name without dashes is positional; one that ends in `!` is required.
class Command {
 public:
  explicit Command(CLI::App& app) : app_(&app) {}

  /// Parses, runs the chosen command, and returns the exit status. `prepare` comes before any help
  /// is worded.
  static int run(int argc, char** argv, const std::function<void()>& prepare,
                 const std::function<void(Command)>& declare);

  Command add(const std::string& name, const Phrase& summary, const Phrase& footer = {});
  /// A command that only holds others.
  Command group(const std::string& name, const Phrase& summary);

  Command& option(const std::string& name, const std::string& value_name, std::string& value,
                  const Phrase& help);
  Command& option(const std::string& name, const std::string& value_name,
                  std::vector<std::string>& values, const Phrase& help);
  Command& option(const std::string& name, const std::string& value_name, double& value,
                  const Phrase& help);
  Command& option(const std::string& name, const std::string& value_name, unsigned& value,
                  const Phrase& help);
  Command& flag(const std::string& name, bool& value, const Phrase& help);

  /// Makes the options' storage, and has `action` run with it if this command is chosen.
  template <typename Options>
  Options& runs(void (*action)(const Options&)) {
    const auto options = std::make_shared<Options>();
    runs([options, action] { action(*options); });
    return *options;
  }
  void runs(const std::function<void()>& action);
  Outline outline() const;

 private:
  CLI::App* app_;
};

/// To standard output; throws if it cannot be written.
void print(std::string_view text);
/// To standard error.
void notify(const Phrase& words);
/// Throws them as one InputError, a line for each.
void refuse_if_any(const std::vector<Phrase>& problems);

}  // namespace pftlab
