#include "apps/cli/bench/dosing_commands.hpp"

#include <fmt/core.h>

#include <cmath>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct DosingOptions {
  StoreOptions store;
  unsigned number = 0;
  std::string text;
  std::string agreed_by;
  std::string spo2_pct;
};

using DosingWork = std::function<void(Session&, Seen, const DosingOptions&)>;

std::string questions_of(const DosingRun& run) {
  std::vector<TextRow> rows;
  for (const Contraindication& one : run.contraindications())
    rows.push_back(
        {"  " + one.id, worded(one.text) + worded(one.is_known_to_apply ? " (it applies)" : "") +
                            (worded(one.physician_may_agree ? " (a physician may agree)" : ""))});
  return worded(run.dosing().preparation()) + "\n" + aligned(rows);
}

/// Each does its work, and then says what comes next.
std::pair<Command, std::shared_ptr<DosingOptions>> dosing_command(Command& group, const char* name,
                                                                  const char* summary,
                                                                  const DosingWork& work) {
  Command command = group.add(name, summary);
  const auto options = std::make_shared<DosingOptions>();
  command.runs([options, work] {
    with_store(options->store, [&](Session& session) {
      const int number = static_cast<int>(options->number);
      if (work) work(session, {number, open_study(session, number).revision}, *options);
      show_dosing(session, number);
    });
  });
  command.option("NUMBER!", "", options->number, "The study's");
  options->store.declare(command);
  return {command, options};
}

DosingWork deed_of(std::vector<Key> (*deed)(const DosingRun&, const DosingOptions&)) {
  return [deed](Session& session, Seen seen, const DosingOptions& options) {
    advance_dosing(session, seen, [&](const DosingRun& run) { return deed(run, options); });
  };
}

}  // namespace

void show_dosing(Session& session, int number) {
  keep_dosing_stop(session, open_study(session, number));
  const auto run = dosing_of(open_study(session, number), session.now().time);
  if (!run) throw InputError(phrase("the protocol of study {} has no doses to lead", number));
  const DosingGuide& guide = run->guide();
  if (run->has_begun()) print(dosing_text(run->result()) + "\n");
  std::vector<TextRow> lines{{worded(guide.title) + "."}, {worded(guide.text)}};
  for (const Phrase& words : {guide.details, guide.alarm}) {
    if (!words.empty()) lines.push_back({worded(words)});
  }
  if (guide.wait_s > 0) lines.push_back({worded("Wait {:.0f} s.", std::ceil(guide.wait_s))});
  print(aligned(lines));
  if (guide.action == DosingGuide::Action::screen) print(questions_of(*run));
}

void declare_dosing(Command program) {
  using Run = const DosingRun&;
  using Given = const DosingOptions&;
  const auto& dosings = Registry::installed().dosings();
  if (dosings.empty()) return;
  const DosingNames names = dosings.front()->naming();
  Command group = program.group(names.command, names.summary);
  dosing_command(group, "show", "Show the falls so far, and the next thing to do", {});

  auto [screen, answers] = dosing_command(
      group, "screen", "Record which contraindications apply", deed_of([](Run run, Given options) {
        if (trimmed(options.text).empty()) throw InputError("say which apply, or none");
        return run.screen(same_name(options.text, "none") ? std::vector<std::string>()
                                                          : split(options.text, ", "),
                          options.agreed_by);
      }));
  screen.option("LIST!", "", answers->text, "Their ids as 'show' lists them, or none")
      .option("--agreed-by", "NAME", answers->agreed_by,
              "The physician who has agreed to the test");

  auto [give, drug] = dosing_command(
      group, "give", "Start the dose, the exercise or the bronchodilator that is due",
      deed_of([](Run run, Given options) { return run.give(options.text); }));
  give.option("--drug", "TEXT", drug->text, "The bronchodilator, if it is not the protocol's");

  auto [again, second] = dosing_command(
      group, "again", "Give a second bronchodilator before the wait is over",
      deed_of([](Run run, Given options) { return run.relieve_again(options.text); }));
  again.option("--drug", "TEXT", second->text, "The bronchodilator, if it is not the protocol's");
  auto [note, noted] = dosing_command(
      group, "note", "Record the SpO2 and the symptoms of the present step",
      deed_of([](Run run, Given options) { return run.observe(options.spo2_pct, options.text); }));
  note.option("--spo2", "PERCENT", noted->spo2_pct, "From the oximeter")
      .option("--symptoms", "TEXT", noted->text, "For the report");
  dosing_command(group, "end", "Say that the capsules are inhaled, or the exercise is over",
                 deed_of([](Run run, Given /*options*/) { return run.end_dose(); }));

  auto [stop, why] =
      dosing_command(group, "stop", "Stop it for good; the recovery follows",
                     deed_of([](Run run, Given options) { return run.stop(options.text); }));
  stop.option("--reason!", "TEXT", why->text, "For the report");

  auto [decide, decision] = dosing_command(
      group, "decide", "As a physician, let the study be finished with FEV1 still down",
      [](Session& session, Seen seen, Given options) {
        decide_dosing(session, seen, options.text);
      });
  decide.option("TEXT!", "", decision->text, "What happens to the patient");
}

}  // namespace pftlab
