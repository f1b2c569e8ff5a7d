#include <fmt/core.h>

#include <QTemporaryDir>

#include "apps/cli/bench/tool_commands.hpp"
#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/station_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/report/logbook.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "calibration/apparatus.hpp"
#include "calibration/biological_control.hpp"
#include "calibration/calibration_file.hpp"
#include "calibration/control_chart.hpp"
#include "calibration/flow_calibration.hpp"
#include "calibration/rig_notes.hpp"
#include "calibration/tool_register.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/output_file.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct QualityOptions {
  StationOptions station;
  RecordingOptions input;
  std::string name;
  std::string text;
  std::string equipment;
  std::string out;
};

void show_record(const CheckRecord& record) {
  std::vector<TextRow> rows;
  rows.reserve(record.figures.size());
  for (const Figure& figure : record.figures)
    rows.push_back({"  " + worded(figure.name), value_text(figure), figure.unit, limit_text(figure),
                    worded(figure.passed() ? "pass" : "FAIL"),
                    figure.reading ? worded("read {} for {}", reading_text(figure, false),
                                            reading_text(figure, true))
                                   : "",
                    worded(figure.clause)});
  print(worded("{}: {}\n{}", Phrase(find_check(record.check).title),
               record.passed() ? "passed" : "FAILED", aligned(rows, {1, 1})));
  for (const Phrase& remark : record.remarks) print(worded(remark) + "\n");
  if (!record.passed()) print(worded("Likely cause: {}\n", record.cause));
}

void show_consequences(OpenStation& open, const CheckRecord& record, bool was_calibration = false) {
  const Station& station = open.station;
  if (record.calibrates) print(worded("The new gains are in force.\n"));
  if (const auto chart = control_chart(station.log(), record.check); chart && record.passed()) {
    for (const Phrase& warning : chart->warnings)
      print(worded("Control chart warning, {}.\n", warning));
  }
  if (!was_calibration) {
    for (const Check* remedy : remedies_for(record, station.device()))
      print(worded("To mend it: pftlab calibrate {}\n", remedy->id));
  }
  std::vector<std::string> doubtful;
  for (const LogEntry& entry : station.files_in_doubt(record))
    doubtful.push_back(fmt::format("{}  {}", to_string(entry.time), worded(entry.text)));
  if (open.store) {
    open.store->report_catching_up();
    for (const int number : studies_in_doubt(open.store->session, record))
      doubtful.push_back(worded("study {}", number));
  }
  if (moved_far(record) && doubtful.empty())
    print(worded("That is a large move. No trial was made since the instrument last passed.\n"));
  if (!doubtful.empty())
    print(worded(
        record.passed()
            ? "That is a large move. Made since the instrument last passed, and so in doubt:\n"
            : "Made since this check last passed, and so in doubt:\n"));
  for (const std::string& line : doubtful) print("  " + line + "\n");
  if (!doubtful.empty() && open.store && measured_error_pct(record))
    print(worded("To see what it did to them: pftlab qc error {}\n", record.check));
}

void run_on_device(const QualityOptions& options, bool calibrate) {
  const Check& check = find_check(options.name);
  std::vector<Key> keys;
  std::ranges::transform(options.input.settings, std::back_inserter(keys), parse_setting);
  if (!options.out.empty() && check.calibration.procedure != nullptr)
    throw InputError("this calibration is kept in the logbook, and needs no --out");
  OpenStation open(options.station, Action::calibrate);
  const CheckRecord record = open.station.run_check(check, calibrate, options.equipment, keys);
  show_record(record);
  show_consequences(open, record, calibrate);
  if (calibrate && !record.passed()) throw Failure("the gains were not changed");
  if (!options.out.empty())
    write_output(options.out, calibration_text(record, open.station.raw(record.id)));
}

void calibrate(const QualityOptions& options) {
  if (options.input.files.empty()) return run_on_device(options, true);
  if (find_check(options.name).id != "flow")
    throw InputError("only the flow sensor can be calibrated from a file");
  if (options.out.empty() || options.input.files.size() != 1)
    throw InputError("give one file of strokes, and --out FILE for the calibration");
  if (std::error_code absent;
      std::filesystem::equivalent(options.input.files[0], options.out, absent))
    throw InputError(options.out, 0, "holds the strokes, and would be overwritten");
  const Recording strokes = options.input.read().front();
  CheckRecord record = stamped(record_of(fit_flow(strokes)), options.station.who(), system_time());
  record.equipment = options.equipment;
  show_record(record);
  if (!record.passed())
    throw strokes.error("the strokes disagree by over 3 %, so no calibration was written");
  write_output(options.out, calibration_text(record, strokes));
  print(worded("The calibration is in {}\n", options.out));
}

void verify(const QualityOptions& options) {
  if (options.input.calibration.empty() != options.input.files.empty())
    throw InputError("a check from a file needs both the strokes and --calibration");
  if (options.input.files.empty()) return run_on_device(options, false);
  const Check& check = find_check(options.name);
  if (check.guards != Inputs{Input::flow} || check.use != Check::Use::verifies)
    throw InputError("only syringe and flow-linearity can be checked from a file");
  show_record(judge_check(check,
                          {options.input.read().front(),
                           {.flow = read_calibration_file(options.input.calibration).curve},
                           {}},
                          false));
}

void status_of_station(const OpenStation& open) {
  const QualityLog log = open.station.log();
  std::vector<TextRow> rows{heads({"Check", "What", "State", ""})};
  for (const CheckStatus& one : open.station.statuses()) {
    const auto chart = control_chart(log, one.check->id);
    const std::string drift = chart && !chart->warnings.empty() && !one.blocks()
                                  ? worded("; WARNING {}", chart->warnings.back())
                                  : "";
    rows.push_back({std::string(one.check->id), worded(one.check->title),
                    worded(to_string(one.state)), worded(one.detail) + drift});
  }
  print(aligned(rows));
  const DeviceInfo& device = open.station.device();
  for (const auto& notices : {safety_notices(log, device), accuracy_notices(log, device),
                              expiry_notices(registered_tools(log), open.station.today())}) {
    for (const Phrase& notice : notices) print("\n" + worded(notice) + "\n");
  }
  if (device.has_circuit())
    print(worded("\nThe CO2 absorber has taken {:.1f} of its {:g} L.\n", absorber_used_L(log),
                 device.apparatus.absorber_capacity_L));
}

void status(const QualityOptions& options) { status_of_station(OpenStation(options.station)); }

void run_all_due(const QualityOptions& options) {
  OpenStation open(options.station, Action::calibrate);
  if (open.lab == nullptr || options.station.real_time)
    throw InputError(
        "only the virtual engineer works unattended; use --virtual alone, or run each check that "
        "'pftlab "
        "qc status' lists");
  const QTemporaryDir scratch;
  commission(open.station, *open.lab, scratch.path().toStdString());
  status(options);
}

void do_round(const QualityOptions& options) {
  OpenStation open(options.station, Action::calibrate);
  std::optional<std::string_view> tool;
  for (const RoundStop& stop : plan_round(open.station.statuses(), open.station.device())) {
    if (std::exchange(tool, stop.tool()) != stop.tool() && !stop.tool().empty())
      print(worded("\n== {} ==\n", Phrase(stop.tool())));
    for (const CheckRecord& record : open.station.run_stop(stop, "")) {
      show_record(record);
      show_consequences(open, record);
      if (!record.passed())
        throw Failure("the round stops here; mend the fault, and start it again");
    }
  }
  status_of_station(open);
}

void assess_error(const QualityOptions& options) {
  const Check& check = find_check(options.name);
  const auto error_pct = parse_number(options.text);
  if (!options.text.empty() && !error_pct)
    throw InputError(phrase("--error {}", number_problem(options.text)));
  OpenStation open(options.station, Action::waive);
  if (!open.store) throw InputError("this needs a lab with accounts, whose studies are stored");
  const CheckRecord record = open.station.state_error(check, error_pct);
  open.store->report_catching_up();
  print(worded("{}.\n", open.station.log().entries.back().text));
  const std::vector<ErrorEffect> effects = effects_of(open.store->session, record);
  for (const ErrorEffect& effect : effects)
    print(worded("\nStudy {} ({}): {}\n  {}\n", effect.study, Phrase(to_string(effect.state)),
                 effect.outcome(), effect.values()));
  print(worded(effects.empty()
                   ? "No stored study is in doubt by it.\n"
                   : "\nA physician can take a correction with 'pftlab study correct'.\n"));
}

void control(const QualityOptions& options) {
  const Study study = analyse_study(options.input.read(), {}, plugins());
  OpenStation open(options.station, Action::calibrate);
  if (study.simulated != open.station.device().simulated)
    throw InputError("real and simulated records never share a logbook");
  for (CheckRecord& record :
       judge_controls(study.baseline().values, options.equipment, open.station.log())) {
    record = open.station.keep(record, nullptr);
    show_record(record);
    show_consequences(open, record);
  }
}

void switch_off(const QualityOptions& options) {
  const Check& check = find_check(options.name);
  OpenStation(options.station, Action::waive).station.switch_off(check, options.text);
  print(worded("It is off, and each trial that depends on it says so.\n"));
}

void switch_on(const QualityOptions& options) {
  const Check& check = find_check(options.name);
  OpenStation(options.station, Action::calibrate).station.switch_on(check);
  print(worded("It is on.\n"));
}

void note(const QualityOptions& options) {
  if (const auto kinds = event_kinds(); std::ranges::count(kinds, options.name) == 0)
    throw InputError(
        phrase("{} is not a kind of entry; use {}", excerpt(options.name), joined(kinds)));
  if (options.name == kNoWatchdog && trimmed(options.text).empty())
    throw InputError("give the reason why this rig may be used without a watchdog");
  OpenStation open(options.station,
                   options.name == kNoWatchdog ? Action::waive : Action::calibrate);
  open.station.note(options.name, options.text);
  std::vector<std::string> due;
  for (const CheckStatus& one : open.station.statuses()) {
    if (one.blocks()) due.emplace_back(one.check->id);
  }
  print(worded(due.empty() ? "Entered.\n" : "Entered. Now due: {}\n", joined(due)));
}

void export_logbook(const QualityOptions& options) {
  const bool pdf = same_name(std::filesystem::path(options.out).extension().string(), "pdf");
  if (!pdf && !same_name(std::filesystem::path(options.out).extension().string(), "csv"))
    throw InputError(options.out, 0, "must end in .pdf or .csv");
  const OpenStation open(options.station);
  const Station& station = open.station;
  if (!options.name.empty())
    write_output(options.out, to_text(station.raw(options.name)));
  else
    write_output(options.out,
                 pdf ? logbook_pdf(station.log(), station.device().name, station.device().simulated)
                     : logbook_csv(station.log()));
  print(worded("Written to {}\n", options.out));
}

std::string calibrations_help() {
  std::vector<std::string> ids;
  for (const Check& check : all_checks()) {
    if (check.use != Check::Use::verifies) ids.emplace_back(check.id);
  }
  return joined(ids);
}

void declare_check_options(Command& command, QualityOptions& options) {
  command
      .option("STROKES", "", options.input.files,
              "A recording of syringe strokes, in place of the device")
      .option("--set", "KEY=VALUE", options.input.settings, "Such as syringe_L=1")
      .option("--profile", "NAME|FILE", options.input.profile, "How to read another device's table")
      .option("--equipment", "NAME", options.equipment, "Which syringe, flask or gas is used");
  options.station.declare(command);
}

}  // namespace

void declare_quality(Command program) {
  Command calibrating = program.add("calibrate", "Set an instrument's gains",
                                    "Examples: pftlab calibrate flow strokes.csv --out "
                                    "sensor.toml\n          pftlab calibrate box-gain --virtual");
  QualityOptions& gains = calibrating.runs(calibrate);
  calibrating.option("WHAT!", "", gains.name, calibrations_help())
      .option("--out", "FILE", gains.out, "Write the calibration, for --calibration");
  declare_check_options(calibrating, gains);

  Command qc = program.group("qc", "Verify the instruments, and keep their logbook");
  const auto add = [&](const char* name, const char* summary, void (*action)(const QualityOptions&),
                       const std::function<void(Command&, QualityOptions&)>& declare) {
    Command command = qc.add(name, summary);
    QualityOptions& options = command.runs(action);
    declare(command, options);
    if (action != verify) options.station.declare(command);
  };
  add("status", "Say what has passed, what is due and what is drifting", status,
      [](Command&, QualityOptions&) {});
  add("run", "Do one check, step by step; it never changes a gain", verify,
      [](Command& command, QualityOptions& options) {
        declare_check_options(command.option("CHECK!", "", options.name, "As listed by status"),
                              options);
        command.option("--calibration", "FILE", options.input.calibration,
                       "The calibration to verify with the strokes");
      });
  add("all", "Have the virtual engineer do everything that is due", run_all_due,
      [](Command&, QualityOptions&) {});
  add("round", "Do all that is due, with each tool fetched once", do_round,
      [](Command&, QualityOptions&) {});
  add("error", "State a gain error, and see what it did to each study in doubt", assess_error,
      [](Command& command, QualityOptions& options) {
        command
            .option("CHECK!", "", options.name,
                    "The check that failed, or the calibration that moved far")
            .option("--error", "PERCENT", options.text,
                    "How much too high the sensor read; by default what the check measured");
      });
  declare_tools(qc);
  add("control", "Compare a biological control with their earlier results", control,
      [](Command& command, QualityOptions& options) {
        options.input.declare(
            command.option("--subject!", "CODE", options.equipment, "Who the control is"));
      });
  add("off", "Switch off a check that this rig cannot do", switch_off,
      [](Command& command, QualityOptions& options) {
        command.option("CHECK!", "", options.name, "As listed by status")
            .option("REASON!", "", options.text, "Why it cannot be done");
      });
  add("on", "Switch a check on again", switch_on, [](Command& command, QualityOptions& options) {
    command.option("CHECK!", "", options.name, "As listed by status");
  });
  add("log", "Enter an event, which makes the checks that it affects due", note,
      [](Command& command, QualityOptions& options) {
        command.option("KIND!", "", options.name, joined(event_kinds()))
            .option("TEXT", "", options.text, "What was done");
      });
  add("export", "Write the logbook with its control charts", export_logbook,
      [](Command& command, QualityOptions& options) {
        command.option("--out!", "FILE", options.out, "A .pdf or .csv file")
            .option("--raw", "ID", options.name, "Write this record's raw samples instead");
      });
}

}  // namespace pftlab
