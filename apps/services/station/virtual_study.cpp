#include "apps/services/station/virtual_study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/services/station/virtual_dosing.hpp"
#include "apps/services/study/workflow/study_plan.hpp"
#include "calibration/biological_control.hpp"
#include "calibration/rig_notes.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/readers.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/output_file.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "modules/toolkit/flushing.hpp"

namespace pftlab {
namespace {

using virtual_lab::Physiology;
using virtual_lab::VirtualLab;

constexpr double kWashout_min = 10;

class VirtualSession {
 public:
  VirtualSession(Station& station, const VirtualLab& lab, const Physiology& patient,
                 std::filesystem::path folder)
      : station_(station), lab_(lab), keys_(keys_of(patient)), folder_(std::move(folder)) {}

  const Study& study() const { return study_; }
  void add_key(Key key) { keys_.push_back(std::move(key)); }

  void begin_wait(double minutes) {
    given_s_ = lab_.now_s();
    wait_min_ = minutes;
  }
  double wait_left_s() const { return std::max(0.0, given_s_ + 60 * wait_min_ - lab_.now_s()); }

  bool can_run(const Test& test) const {
    const auto procedure = test.procedure(station_.device(), {});
    return test.info().is_only_typed ||
           (procedure && missing_for(*procedure, station_.device()).empty());
  }

  void type_in(const TypedEntry& entry) {
    Recording typed = typed_recording(entry);
    typed.set(keys_);
    typed.set(fact::kSimulated, "yes");
    typed.source = fmt::format("{}-{}.csv", entry.test->info().id, entry.stage.id());
    write_whole_file(folder_ / typed.source, to_text(typed));
    recordings_.push_back(std::move(typed));
    study_ = analyse_study(recordings_, {});
  }

  void run_until_done(const Test& test, const Stage& stage) {
    if (!can_run(test)) return;
    StudyContext context = study_.context(test, stage);
    std::vector<Recording> own;
    while (context.trials_made < kMostTrials && own.size() < kMostTrials) {
      if (const auto wait = waits_s_.find(&test); wait != waits_s_.end())
        rest(*test.procedure(station_.device(), context), wait->second);
      own.push_back(record(test, stage, context, own.size() + 1));
      const TestResult result = run_test(test, own, {"", context});
      waits_s_[&test] = result.next.wait_s;
      context.trials_made = result.trials.size();
      if (result.next.action != NextStep::Action::another) break;
    }
    recordings_.insert(recordings_.end(), own.begin(), own.end());
    study_ = analyse_study(recordings_, {});
  }

  /// One trial of a dosing, whose guide says when there are enough.
  void run_once(const Test& test, const Stage& stage, const std::vector<Key>& keys) {
    const Section* section = study_.section(test, stage);
    recordings_.push_back(record(test, stage, study_.context(test, stage),
                                 section == nullptr ? 1 : section->recordings.size() + 1, keys));
    study_ = analyse_study(recordings_, {});
  }

 private:
  void rest(const Procedure& procedure, double wait_s) {
    if (procedure.drives.has(Output::tap))
      station_.run(steps::flush_and_dry(kWashout_min));
    else if (wait_s > 0)
      station_.run({.steps = {{.phase = "wait", .longest_s = wait_s}}});
  }

  /// What is analysed is what was saved, so that the files give the same report again.
  Recording record(const Test& test, const Stage& stage, const StudyContext& context,
                   std::size_t number, const std::vector<Key>& further = {}) {
    Facts stated{keys_};
    stated.set(keys_of(stage));
    if (stage.phase == Phase::post && wait_min_ > 0) {
      stated.set(fact::kSinceBronchodilator, std::floor((lab_.now_s() - given_s_) / 60 + 1e-6));
      stated.set(fact::kBronchodilatorWait, wait_min_);
    }
    stated.set(further);
    const std::string name = fmt::format("{}{}-{}.csv", test.info().id,
                                         stage == Stage() ? "" : "-" + stage.id(), number);
    const RunOutcome outcome = station_.run_trial(test, context, stated.keys, folder_ / name);
    if (!outcome.failure.empty()) throw Failure(phrase("{}: {}", name, outcome.failure));
    Recording saved = read_recordings(folder_ / name).front();
    saved.source = name;
    return saved;
  }

  Station& station_;
  const VirtualLab& lab_;
  double given_s_ = 0;
  double wait_min_ = 0;
  std::vector<Key> keys_;
  std::filesystem::path folder_;
  std::vector<Recording> recordings_;
  std::map<const Test*, double> waits_s_;  ///< After the last trial of each.
  Study study_;
};

void measure_control(Station& station, VirtualLab& lab, const Check& check,
                     const std::filesystem::path& scratch) {
  const Physiology& control = virtual_lab::all_patients().front();
  lab.seat(control);
  VirtualSession session(station, lab, control, scratch);
  session.add_key(fact::kCalibrationOverride("this is the biological control"));
  const auto is_its_test = [&](const auto& test) {
    if (check.control) return test->info().id == check.control->test;
    const auto procedure = test->procedure(station.device(), {});
    return procedure && procedure->needs.has_any(check.guards) &&
           missing_for(*procedure, station.device()).empty();
  };
  const auto& tests = Registry::installed().tests();
  if (const auto test = std::ranges::find_if(tests, is_its_test); test != tests.end())
    session.run_until_done(**test, {});
  for (const CheckRecord& record :
       judge_controls(session.study().baseline().values, "Virtual control", station.log())) {
    if (record.check == check.id) station.keep(record, nullptr);
  }
  lab.seat(std::nullopt);
}

}  // namespace

std::vector<Key> keys_of(const Physiology& patient) {
  const auto text = [](double value) { return fmt::format("{:g}", value); };
  return {fact::kName(fmt::format("Virtual patient ({})", patient.id)),
          fact::kPatientId(fmt::format("VIRTUAL-{}", patient.id)),
          fact::kSex(to_string(patient.sex)),
          fact::kAge(text(patient.age_y)),
          fact::kHeight(text(patient.height_cm)),
          fact::kWeight(text(patient.weight_kg)),
          fact::kPosture("sitting")};
}

void commission(Station& station, VirtualLab& lab, const std::filesystem::path& scratch,
                std::optional<Inputs> only_for) {
  lab.seat(std::nullopt);
  if (lacks_watchdog(lab.info()) && watchdog_waiver(station.log()) == nullptr)
    station.note(std::string(kNoWatchdog), "No one breathes on a virtual rig.");
  const auto is_wanted = [&](const Check& check) {
    return std::ranges::any_of(station.statuses(), [&](const CheckStatus& status) {
      return status.check == &check && status.blocks();
    });
  };
  for (const Check& check : all_checks()) {
    if (!is_wanted(check) || (only_for && !only_for->has_any(check.guards))) continue;
    if (check.procedure == nullptr)
      measure_control(station, lab, check, scratch);
    else
      station.run_check(check,
                        check.use != Check::Use::verifies && check.calibration.procedure == nullptr,
                        "Virtual tools");
  }
}

Inputs inputs_for(const Protocol& protocol, const DeviceInfo& device) {
  Inputs inputs;
  for (const ProtocolStage& stage : protocol.stages) {
    for (const Test* test : stage.tests) {
      const auto procedure = test->procedure(device, {});
      if (procedure && missing_for(*procedure, device).empty()) inputs = inputs | procedure->needs;
    }
  }
  return inputs;
}

Study run_virtual_study(Station& station, VirtualLab& lab, const Physiology& patient,
                        const Protocol& protocol, const std::filesystem::path& folder) {
  lab.seat(patient);
  VirtualSession session(station, lab, patient, folder);
  const ProtocolStage* dosing = first_of_dosing(protocol);
  const Facts none;
  const StudyPlan plan{protocol, none, session.study(),
                       [&](const Test& test) { return session.can_run(test); }};
  for (const ProtocolStage& planned : protocol.stages) {
    if (!plan.comes_to(planned) || (dosing != nullptr && planned.stage.phase != Phase::pre))
      continue;
    if (planned.stage.phase == Phase::post)
      session.begin_wait(planned.doses.empty() ? planned.wait_min : planned.doses.front().wait_min);
    lab.patient().become(patient.in(planned.stage));
    // Each result may change which tests follow.
    for (std::size_t done = 0; done < plan.tests_of(planned).size(); ++done) {
      const Test& test = *plan.tests_of(planned).at(done);
      if (std::ranges::count(planned.during_wait, &test) == 0) lab.pass(session.wait_left_s());
      if (test.info().is_only_typed)
        session.type_in(virtual_entry(test, patient, planned.stage));
      else
        session.run_until_done(test, planned.stage);
    }
  }
  const auto blow = [&](const Test& test, const Stage& stage, const std::vector<Key>& keys) {
    const double began_s = lab.now_s();
    lab.patient().become(body_in(patient, stage));
    session.run_once(test, stage, keys);
    return lab.now_s() - began_s;
  };
  if (dosing != nullptr) lead_virtual_dosing(protocol, session.study(), blow);
  return session.study();
}

TypedEntry virtual_entry(const Test& test, const Physiology& patient, const Stage& stage) {
  TypedEntry entry{&test, stage, "Virtual analyser"};
  const Values truth = VirtualLab::truth(patient);
  for (const std::string& index : test.info().main_indices) {
    if (truth.has(index)) entry.values.push_back({index, format_value(index, truth.at(index))});
  }
  return entry;
}

}  // namespace pftlab
