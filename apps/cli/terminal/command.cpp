#include "apps/cli/terminal/command.hpp"

#include <CLI/CLI.hpp>

#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "models/words/version.hpp"

namespace pftlab {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

template <typename Value>
CLI::Option* add_option(CLI::App& app, std::string name, const std::string& value_name,
                        Value& value, const Phrase& help) {
  const bool required = name.ends_with('!');
  if (required) name.pop_back();
  return app.add_option(name, value, worded(help))->required(required)->type_name(value_name);
}

/// The usual slips in our own words, which can be translated.
Phrase cause_of(const CLI::ParseError& problem, const CLI::App& program) {
  const CLI::App* command = &program;
  while (!command->get_subcommands().empty()) command = command->get_subcommands().front();
  if (dynamic_cast<const CLI::ExtrasError*>(&problem) != nullptr)
    return phrase("{} was not expected", joined(program.remaining(true), " "));
  if (dynamic_cast<const CLI::RequiredError*>(&problem) == nullptr) return words_of(problem);
  for (const CLI::Option* option : command->get_options()) {
    if (option->get_required() && option->empty())
      return phrase("{} is required", option->get_name());
  }
  return "A subcommand is required";
}

/// The program's own help, and the headings that all commands take over from it.
void introduce(CLI::App& app) {
  app.description(worded(
      "The tests, the records and the reports of a lung function laboratory.\nNot a certified "
      "medical device."));
  app.footer(
      worded("Exit status: 0 when the job was done, 2 for bad input, 1 for any other failure."));
  app.group(worded("Subcommands"))->option_defaults()->group(worded("Options"));
  app.set_help_flag("-h,--help", worded("Print this help and exit"));
  app.set_version_flag("--version", "pftlab " + program_build(),
                       worded("Print the version and exit"));
  for (const char* label : {"Usage", "OPTIONS", "SUBCOMMAND", "Positionals", "REQUIRED"})
    app.get_formatter()->label(label, worded(label));
  app.get_formatter()->column_width(34);
  app.require_subcommand(1);
}

int parse_and_run(CLI::App& app, int argc, char** argv) {
  try {
    if (argc == 1)
      print(app.help());
    else
      app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& problem) {
    if (app.get_subcommands().empty())
      throw InputError(phrase("{} is not a command; see pftlab --help", excerpt(argv[1])));
    throw InputError(phrase("{}; see --help", cause_of(problem, app)));
  }
  if (std::fflush(stdout) != 0)
    throw std::system_error(errno, std::generic_category(), "standard output");
  return 0;
}

}  // namespace

int Command::run(int argc, char** argv, const std::function<void()>& prepare,
                 const std::function<void(Command)>& declare) {
  CLI::App app("", "pftlab");
  try {
    prepare();
    introduce(app);
    declare(Command(app));
    return parse_and_run(app, argc, argv);
  } catch (const InputError& problem) {
    notify(words_of(problem));
    return kBadInput;
  } catch (const std::exception& problem) {
    notify(words_of(problem));
    return kFailure;
  }
}

Command Command::add(const std::string& name, const Phrase& summary, const Phrase& footer) {
  CLI::App* below = app_->add_subcommand(name, worded(summary));
  below->get_help_ptr()->group(app_->get_help_ptr()->get_group());
  return Command(*below->footer(worded(footer))->require_subcommand(0));
}

Command Command::group(const std::string& name, const Phrase& summary) {
  return Command(*add(name, summary).app_->require_subcommand(1));
}

Command& Command::option(const std::string& name, const std::string& value_name, std::string& value,
                         const Phrase& help) {
  add_option(*app_, name, value_name, value, help);
  return *this;
}

Command& Command::option(const std::string& name, const std::string& value_name,
                         std::vector<std::string>& values, const Phrase& help) {
  // A repeatable option takes one value each time, so that it never swallows a file's name.
  add_option(*app_, name, value_name, values, help)->allow_extra_args(!name.starts_with('-'));
  return *this;
}

Command& Command::option(const std::string& name, const std::string& value_name, double& value,
                         const Phrase& help) {
  add_option(*app_, name, value_name, value, help);
  return *this;
}

Command& Command::option(const std::string& name, const std::string& value_name, unsigned& value,
                         const Phrase& help) {
  add_option(*app_, name, value_name, value, help);
  return *this;
}

Command& Command::flag(const std::string& name, bool& value, const Phrase& help) {
  app_->add_flag(name, value, worded(help));
  return *this;
}

void Command::runs(const std::function<void()>& action) { app_->callback(action); }

Outline Command::outline() const {
  Outline made{app_->get_name(), app_->get_description(), app_->get_footer()};
  for (const CLI::Option* option : app_->get_options()) {
    made.options.push_back({option->get_name(),
                            option->get_items_expected_max() > 0 ? option->get_type_name() : "",
                            option->get_description(), option->get_required()});
  }
  for (CLI::App* below : app_->get_subcommands([](CLI::App* /*any*/) { return true; }))
    made.commands.push_back(Command(*below).outline());
  return made;
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
    throw std::system_error(errno, std::generic_category(), "standard output");
}

void notify(const Phrase& words) { std::cerr << "pftlab: " << worded(words) << '\n'; }

void refuse_if_any(const std::vector<Phrase>& problems) {
  if (!problems.empty()) throw InputError(in_turn(problems, "\npftlab: "));
}

}  // namespace pftlab
