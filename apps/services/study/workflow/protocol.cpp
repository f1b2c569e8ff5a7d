#include "apps/services/study/workflow/protocol.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "daq/recording/files.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/run_test.hpp"

namespace pftlab {
namespace {

constexpr Range kWait_min{0, 24 * 60};

struct ProtocolFile {
  std::filesystem::path path;
  bool is_own = false;  ///< The lab's.
};

std::map<std::string, ProtocolFile> protocol_files() {
  std::map<std::string, ProtocolFile> files;
  std::error_code absent;
  const auto look_in = [&](const std::filesystem::path& parent, bool is_own) {
    for (const auto& entry : std::filesystem::directory_iterator(parent / "protocols", absent)) {
      if (same_name(entry.path().extension().string(), "toml"))
        files.try_emplace(folded(entry.path().stem().string()), entry.path(), is_own);
    }
  };
  look_in(home_folder(), true);
  for (const std::filesystem::path& folder : Registry::installed().folders()) {
    for (const auto& plugin :
         std::set<std::filesystem::path>(std::filesystem::directory_iterator(folder, absent), {}))
      look_in(plugin, false);
  }
  look_in(installation_folder() / "share/pftlab", false);
  return files;
}

/// By the same rules as a recording's keys, which is what they become.
Stage read_stage(const TomlTable& table) {
  for (const auto& [name, words] :
       {std::pair("phase", fact::kPhase.words), {"posture", "supine upright"}}) {
    if (const auto word = table.text(name);
        word && std::ranges::count(split(words, " "), folded(*word)) == 0)
      throw table.error(name, phrase("must be one of {}", joined(split(words, " "))));
  }
  Facts keys;
  for (const char* name : {"phase", "posture", "agent"})
    keys.set(name, table.text(name).value_or(""));
  keys.set(fact::kStage, table.text("name").value_or(""));
  if (const auto dose_ug = table.number("dose_ug", {0, 1e6})) keys.set(fact::kDose, *dose_ug);
  if (const auto mg_mL = table.number("concentration_mg_mL", fact::kConcentration.range))
    keys.set(fact::kConcentration, *mg_mL);
  Stage stage = stage_of(keys);
  for (const char* name : {"agent", "dose_ug", "concentration_mg_mL"}) {
    if (table.has(name) && stage.phase != Phase::dosed)
      throw table.error(name, phrase("needs phase = \"{}\"", to_string(Phase::dosed)));
  }
  return stage;
}

/// An entry may list several with `|` between them, and all but the first then join `stand_ins`.
std::vector<const Test*> read_tests(const TomlTable& table, const char* name, bool is_own,
                                    std::vector<const Test*>& stand_ins) {
  std::vector<const Test*> tests;
  for (const std::string& entry : table.texts(name)) {
    const std::size_t first = tests.size();
    for (const std::string& id : split(entry, "|")) {
      // A plugin that was skipped must not take the shipped protocols with it.
      if (!is_own && Registry::installed().find(id) == nullptr) continue;
      try {
        const Test* test = &Registry::installed().test(id);
        if (std::ranges::count(tests, test) > 0) continue;
        if (tests.size() > first) stand_ins.push_back(test);
        tests.push_back(test);
      } catch (const InputError& problem) {
        throw table.error(name, phrase("has a fault: {}", words_of(problem)));
      }
    }
  }
  return tests;
}

/// So that a plugin without a protocol of its own still has its place in a study.
void add_unlisted_tests(std::vector<const Test*>& tests) {
  std::set<std::string> listed;
  for (const auto& [id, file] : protocol_files()) {
    if (file.is_own) continue;
    try {
      for (const TomlTable& stage : TomlTable::open(file.path).tables("stage")) {
        for (const std::string& test : split(joined(stage.texts("tests"), "|"), "|"))
          listed.insert(folded(test));
      }
    } catch (const InputError&) {
      continue;  // It is named where the protocols are listed.
    }
  }
  for (const auto& test : Registry::installed().tests()) {
    // A test that can do without samples is typed, and needs no step.
    if (test->info().channels.empty()) continue;
    if (!listed.contains(folded(test->info().id)) && std::ranges::count(tests, test.get()) == 0)
      tests.push_back(test.get());
  }
}

bool has_offered_agent(const ProtocolStage& planned) {
  return Registry::installed().dosing(planned.stage.agent) != nullptr;
}

/// Why no dosing can lead these stages, the first of which has an agent. Empty if one can.
Phrase dosing_problem(const Protocol& protocol, const ProtocolStage& first) {
  std::vector<Stage> plan;
  for (const ProtocolStage& planned : protocol.stages) {
    if (planned.stage.phase != Phase::dosed) continue;
    if (planned.stage.agent != first.stage.agent) return "a study can have only one agent";
    if (planned.tests.size() != 1 || planned.tests[0]->info().role != TestInfo::Role::forced ||
        !planned.stage.posture.empty())
      return "each dose takes forced spirometry alone, made upright";
    plan.push_back(planned.stage);
  }
  return Registry::installed().dosing(first.stage.agent)->problem_with(plan);
}

/// No dose is given without a plugin to keep its clock and to stop it.
void check_dosing(const TomlTable& file, const Protocol& protocol) {
  const auto first =
      std::ranges::find(protocol.stages, Phase::dosed,
                        [](const ProtocolStage& planned) { return planned.stage.phase; });
  if (first == protocol.stages.end()) return;
  std::vector<std::string> agents;
  for (const auto& dosing : Registry::installed().dosings()) agents.push_back(dosing->agent());
  const Phrase problem =
      has_offered_agent(*first)
          ? dosing_problem(protocol, *first)
          : phrase("its doses need an agent that pftlab can lead, which is one of {}",
                   joined(agents));
  if (!problem.empty()) throw file.error("stage", phrase("has a fault: {}", problem));
}

ProtocolStage read_protocol_stage(const TomlTable& table, bool is_own) {
  table.allow_only({"phase", "posture", "agent", "dose_ug", "concentration_mg_mL", "name", "tests",
                    "unlisted_tests", "step", "instruction", "doses", "wait_min", "only_if",
                    "during_wait"});
  if (table.texts("tests").empty()) throw table.error("tests", "is missing");
  ProtocolStage stage{read_stage(table),
                      {},
                      table.text("step").value_or(""),
                      table.text("instruction").value_or("")};
  stage.tests = read_tests(table, "tests", is_own, stage.stand_ins);
  stage.during_wait = read_tests(table, "during_wait", is_own, stage.stand_ins);
  if (table.has("during_wait") && stage.stage.phase != Phase::post)
    throw table.error("during_wait", "needs phase = \"post\"");
  if (table.flag("unlisted_tests")) add_unlisted_tests(stage.tests);
  stage.wait_min = table.number("wait_min", kWait_min).value_or(0);
  for (const TomlTable& dose : table.tables("doses")) {
    dose.allow_only({"what", "wait_min"});
    stage.doses.push_back(
        {dose.required_text("what"), dose.number("wait_min", kWait_min).value_or(stage.wait_min)});
  }
  if (stage.instruction.empty() && stage.stage.phase != Phase::dosed &&
      (stage.stage != Stage() || stage.wait_min > 0 || !stage.doses.empty()))
    throw table.error("instruction",
                      "is missing: say what the technician does to begin this stage");
  if (stage.step.empty() && !stage.instruction.empty()) stage.step = stage.stage.heading().text();
  if (const auto condition = table.text("only_if")) {
    if (!same_name(*condition, "obstruction"))
      throw table.error("only_if", "can only be \"obstruction\"");
    stage.only_if_obstructed = true;
  }
  return stage;
}

Protocol read_protocol(const ProtocolFile& source) {
  const TomlTable file = TomlTable::open(source.path);
  file.allow_only({"title", "stage", "needs"});
  Protocol protocol{source.path.stem(), file.required_text("title"), {}, file.texts("needs")};
  for (const TomlTable& table : file.tables("stage")) {
    ProtocolStage stage = read_protocol_stage(table, source.is_own);
    if (std::ranges::count(protocol.stages, stage.stage, &ProtocolStage::stage) > 0)
      throw table.error("name",
                        "is needed, since this stage is otherwise the same as an earlier one");
    protocol.stages.push_back(std::move(stage));
  }
  if (protocol.stages.empty()) throw file.error("stage", "is missing");
  check_dosing(file, protocol);
  return protocol;
}

}  // namespace

const ProtocolStage* first_of_dosing(const Protocol& protocol) {
  const auto found = std::ranges::find_if(protocol.stages, has_offered_agent);
  return found == protocol.stages.end() ? nullptr : &*found;
}

ProtocolList installed_protocols() {
  ProtocolList list;
  for (const auto& [id, file] : protocol_files()) {
    try {
      list.protocols.insert(id == kUsualProtocol ? list.protocols.begin() : list.protocols.end(),
                            read_protocol(file));
    } catch (const InputError& problem) {
      list.problems.emplace_back(words_of(problem));
    }
  }
  return list;
}

Protocol find_protocol(std::string_view id) {
  std::vector<std::string> ids;
  for (const auto& [name, file] : protocol_files()) {
    if (same_name(name, id)) return read_protocol(file);
    ids.push_back(file.path.stem());
  }
  throw InputError(phrase("{} is not a protocol; use {}", excerpt(id), joined(ids)));
}

Protocol with_bronchodilator(Protocol protocol) {
  const auto post_in = [](Protocol& one) {
    return std::ranges::find(one.stages, Stage{Phase::post}, &ProtocolStage::stage);
  };
  if (first_of_dosing(protocol) != nullptr) return protocol;  // It ends with its own.
  if (post_in(protocol) == protocol.stages.end()) {
    Protocol usual = read_protocol({installation_folder() / "share/pftlab/protocols" /
                                    (std::string(kUsualProtocol) + ".toml")});
    ProtocolStage& added = protocol.stages.emplace_back(*post_in(usual));
    std::ranges::copy_if(
        protocol.stages.front().tests, std::back_inserter(added.during_wait),
        [](const Test* test) { return test->info().role == TestInfo::Role::other; });
  }
  post_in(protocol)->only_if_obstructed = false;
  return protocol;
}

Protocol protocol_of(const Facts& study, Phrase* problem) {
  for (const std::string_view id :
       {study.text(fact::kProtocol).value_or(kUsualProtocol), std::string_view(kUsualProtocol)}) {
    try {
      Protocol protocol = find_protocol(id);
      const bool has_post =
          std::ranges::count(protocol.stages, Stage{Phase::post}, &ProtocolStage::stage) > 0;
      return study.flag(fact::kBronchodilatorAsked) ||
                     (!has_post && study.text(fact::kBronchodilatorTime))
                 ? with_bronchodilator(std::move(protocol))
                 : protocol;
    } catch (const InputError& fault) {
      if (problem != nullptr) *problem = fault.words();
    }
  }
  return {};
}

}  // namespace pftlab
