#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <utility>

#include "apps/cli/terminal/station_options.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::atomic<bool> stop_was_pressed = false;

constexpr double kReadoutEvery_s = 15;

/// While it lives, Ctrl-C and a closed terminal give the safe state and keep the recording.
class StopKeys {
 public:
  StopKeys() {
    handle([](int) { stop_was_pressed = true; });
  }
  ~StopKeys() { handle(SIG_DFL); }
  StopKeys(const StopKeys&) = delete;
  StopKeys& operator=(const StopKeys&) = delete;

 private:
  static void handle(void (*handler)(int)) {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGTSTP}) std::signal(signal, handler);
  }
};

bool is_ready(int file, short event) {
  pollfd wait{file, event, 0};
  return poll(&wait, 1, 0) > 0 && (wait.revents & event) != 0;
}

/// A terminal that has stopped taking output must not stall the test.
void show_line(const std::string& line) {
  if (is_ready(STDERR_FILENO, POLLOUT)) fmt::print(stderr, "{}\n", line);
}

void take_typed_line(ProcedureRun& run) {
  std::array<char, 256> typed{};
  const ssize_t count =
      is_ready(STDIN_FILENO, POLLIN) ? read(STDIN_FILENO, typed.data(), typed.size()) : 0;
  if (count <= 0) return;
  if (run.current().takes_tallies) {
    const std::vector<Tally>& tallies = run.procedure().tallies;
    return run.press(
        std::ranges::find(tallies, typed[0] == '\n' ? ' ' : std::toupper(typed[0]), &Tally::key) -
        tallies.begin());
  }
  if (!run.current().question) return run.go_on();
  const std::string_view text = trimmed({typed.data(), static_cast<std::size_t>(count)});
  try {
    const auto value = parse_number(text);
    if (!value) throw InputError(phrase("that {}", number_problem(text)));
    run.answer(*value);
  } catch (const InputError& problem) {
    show_line(worded("  {}; try again.", words_of(problem)));
  }
}

std::string step_line(const ProcedureRun& run) {
  const Step& step = run.current();
  const std::string_view cue =
      step.prompt.cue == Cue::off_mouthpiece ? "" : patient_text(step.prompt.cue);
  std::string text = worded(step.text);
  for (std::size_t k = 0; step.question && k < step.question->choices.size(); ++k)
    text += worded("  [{}] {}", k + 1, Phrase(step.question->choices[k].label));
  for (const Tally& tally : step.takes_tallies ? run.procedure().tallies : std::vector<Tally>())
    text += worded("  [{}] {}", tally.key == ' ' ? worded("Enter") : std::string(1, tally.key),
                   tally.label);
  return fmt::format("{:6.1f} s  {}{}{}", run.live().time_s, text,
                     cue.empty() ? "" : fmt::format("  \"{}\"", worded(cue)),
                     step.waits_for_operator ? "  [Enter]" : "");
}

}  // namespace

void drive_from_terminal(ProcedureRun& run) {
  const StopKeys stop_keys;
  const bool attended = run.live().device.keeps_time;
  if (!run.procedure().on_failure.empty())
    show_line(worded(
        "Part of this rig is worked by hand, and no interlock reaches that part. Stay with the "
        "patient."));
  if (attended)
    show_line(worded("Enter goes on. Ctrl-C stops at once, and turns every output off."));
  std::optional<std::size_t> shown;
  Phrase warning;
  Phrase spoilt;
  Phrase danger;
  double readout_s = 0;
  while (run.step()) {
    const Live& live = run.live();
    if (stop_was_pressed) run.acquisition().stop_now();
    if (attended) take_typed_line(run);
    if (std::exchange(shown, run.step_index()) != run.step_index()) {
      if (!run.current().text.empty()) show_line(step_line(run));
      readout_s = live.time_s;
    }
    if (std::exchange(danger, live.danger) != live.danger && !danger.empty())
      show_line("\a" + worded("DANGER: {}", danger));
    if (std::exchange(warning, live.warning) != live.warning && !warning.empty())
      show_line(worded("WARNING: {}", warning));
    if (std::exchange(spoilt, live.spoilt) != live.spoilt && !spoilt.empty())
      show_line(worded("{:6.1f} s  SPOILT: {} Ctrl-C ends the trial now.", live.time_s, spoilt));
    if (live.time_s - readout_s < kReadoutEvery_s + 0.1 || live.readouts.empty()) continue;
    readout_s += kReadoutEvery_s;
    std::string line = fmt::format("{:6.1f} s ", live.time_s);
    for (const auto& [name, value] : live.readouts)
      line += fmt::format("   {} {:.3g}", name, value);
    show_line(line);
  }
}

}  // namespace pftlab
