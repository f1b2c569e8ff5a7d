#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/study_text.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct TypeOptions {
  StoreOptions store;
  std::string test;
  std::vector<std::string> values;
  unsigned study = 0;
  std::string from;
  std::string date;
  std::string height_cm;
  std::vector<std::string> stage;
};

Stage stated_stage(const std::vector<std::string>& settings) {
  Facts keys{.source = "--set"};

  for (const std::string& setting : settings) {
    const Key key = split_setting(setting);
    if (!is_among(key.name, fact::kOfStage))
      throw InputError(
          phrase("--set names the stage here, with {}", joined(keys_in(fact::kOfStage))));
    keys.set(key.name, key.value);
  }
  return stage_of(keys);
}

void type_values(const TypeOptions& options) {
  const Test& test = plugins().test(options.test);
  if (options.study == 0 && options.values.empty()) {
    std::vector<TextRow> rows;
    for (const TypedField& field : typed_fields(test.info()))
      rows.push_back({field.key, worded(field.label)});
    return print(aligned(rows));
  }
  if (options.study == 0) throw InputError("say which study they belong to, with --study NUMBER");
  TypedEntry entry{&test, stated_stage(options.stage), options.from, options.date,
                   options.height_cm};
  std::ranges::transform(options.values, std::back_inserter(entry.values), split_setting);
  with_records(options.store, [&](Records& records) {
    Session& session = records.session;
    entry.lab_settings = records.settings().test_keys;
    const int number = static_cast<int>(options.study);
    add_typed(session, number, entry);
    const Study study = analyse_stored(open_study(session, number));
    const Section* section = study.section(test, entry.stage);
    print(entry.values.empty() ? worded("The entry is withdrawn.\n")
          : section == nullptr || !options.date.empty()
              ? worded("The earlier visit is stored.\n")
              : result_text(test.info(), section->result));
    tell_if_urgent(session, number);
  });
}

}  // namespace

void declare_type(Command program) {
  Command command = program.add(
      "type", "Type results from another device or an earlier visit, or a test's own readings",
      "Without a study, it lists what can be typed for the test.\n"
      "Example: pftlab type forced FEV1=2.91 FVC=3.80 --study 12 --from 'Ward spirometer'");
  TypeOptions& options = command.runs(type_values);
  command.option("TEST!", "", options.test, tests_help())
      .option("VALUES", "", options.values, "Each as NAME=VALUE. None withdraws the last entry")
      .option("--study", "NUMBER", options.study, "Store them in this study")
      .option("--from", "TEXT", options.from, "The device or the lab that measured them")
      .option("--date", "DATE", options.date, "That of an earlier visit, for the trends")
      .option("--height", "CM", options.height_cm, "The height at that visit")
      .option("--set", "KEY=VALUE", options.stage, "The stage, such as phase=post");
  options.store.declare(command);
}

}  // namespace pftlab
