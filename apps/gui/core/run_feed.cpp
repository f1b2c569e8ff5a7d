#include "apps/gui/core/run_feed.hpp"

#include <utility>

namespace pftlab {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kBetweenFrames{4};
constexpr std::chrono::milliseconds kLongestArrears{100};

constexpr std::chrono::seconds kLongestQuiet{1};

/// A step that has no number of its own, and ends by the clock, shows that.
std::vector<Aim> aims_of(const Step& step, const Live& live) {
  if (!live.danger.empty()) return {};
  std::vector<Aim> aims = step.aims ? step.aims(live) : std::vector<Aim>();
  if (!step.done && !step.waits_for_operator && !step.question)
    aims.push_back({"Time", std::floor(live.step_s), "s", step.longest_s});
  return aims;
}

Values readouts_of(const Live& live, const ChannelMeter* meter) {
  if (!live.danger.empty()) return {};
  Values values = live.readouts;
  for (const InputInfo& info : known_inputs()) {
    if (live.device.knows(info.input) && !live.now.absent.has(info.input) &&
        (!live.device.read_by_eye.has(info.input) || live.entered[info.input]))
      values.set(info.name, live.mean(info.input, 0.1));
    if (meter == nullptr || !live.device.inputs.has(info.input)) continue;
    values.set(std::string(info.name) + "_V", meter->volts(info.input));
    values.set(std::string(info.name) + "_noise_mV", meter->noise_mV(info.input));
  }
  for (const OutputInfo& info : known_outputs())
    values.set(info.name, live.now.outputs.has(info.output) ? 1 : 0);
  return values;
}

}  // namespace

void RunFeed::prepare(std::vector<Trace> traces) {
  const std::lock_guard lock(mutex_);
  traces_ = std::move(traces);
  frame_.reset();
  wish_.reset();
  pressed_.clear();
  stop_ = false;
  by_hand_ = Outputs();
}

std::optional<RunFrame> RunFeed::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(frame_, std::nullopt);
}

void RunFeed::go_on(std::size_t step_number, std::optional<double> answer) {
  const std::lock_guard lock(mutex_);
  wish_ = {step_number, answer};
}

void RunFeed::press(std::size_t tally) {
  const std::lock_guard lock(mutex_);
  pressed_.push_back(tally);
}

bool RunFeed::is_stale() const { return Clock::now() > news_due_.load(); }

void RunFeed::obey(ProcedureRun& run) {
  if (stop_) run.acquisition().stop_now();
  run.set_by_hand(by_hand_);
  run.set_stoppable(has_keyboard_);
  const std::lock_guard lock(mutex_);
  for (const std::size_t tally : std::exchange(pressed_, {})) run.press(tally);
  const auto wish = std::exchange(wish_, std::nullopt);
  if (!wish || wish->step_number != run.step_index()) return;
  if (wish->answer)
    run.answer(*wish->answer);
  else
    run.go_on();
}

void RunFeed::publish(const ProcedureRun& run, std::vector<Pen>& pens, Clock::time_point sampled) {
  const Step& step = run.current();
  RunFrame frame{run.step_index(),
                 run.procedure().steps.size(),
                 {.phase = step.phase,
                  .text = step.text,
                  .prompt = step.prompt,
                  .longest_s = step.longest_s,
                  .waits_for_operator = step.waits_for_operator,
                  .question = step.question},
                 run.live().step_s,
                 readouts_of(run.live(), run.procedure().patient_present ? nullptr : &meter_),
                 run.live().warning,
                 run.virtual_reading(),
                 std::exchange(pens, std::vector<Pen>(pens.size())),
                 sampled,
                 run.live().spoilt,
                 run.live().danger,
                 aims_of(step, run.live()),
                 step.takes_tallies ? run.procedure().tallies : std::vector<Tally>()};
  const std::lock_guard lock(mutex_);
  if (frame_) {
    frame.sampled = frame_->sampled;
    for (std::size_t k = 0; k < frame.pens.size(); ++k) {
      if (frame.pens[k].restarted) continue;
      std::ranges::copy(frame.pens[k].points, std::back_inserter(frame_->pens[k].points));
      frame.pens[k] = std::move(frame_->pens[k]);
    }
  }
  frame_ = std::move(frame);
}

void RunFeed::drive(ProcedureRun& run) {
  std::vector<Trace> traces;
  {
    const std::lock_guard lock(mutex_);
    traces.swap(traces_);
  }
  std::vector<Pen> pens(traces.size());
  std::vector<double> next_s(traces.size());
  meter_ = {};
  run.on_scan = [&](const Live& live) {
    if (!run.procedure().patient_present) meter_.add(live);
    for (std::size_t k = 0; k < traces.size(); ++k) {
      if (live.time_s + live.device.period_s / 2 < next_s[k]) continue;
      next_s[k] = live.time_s + traces[k].every_s;
      traces[k].follow(live, run.current(), pens[k]);
    }
  };

  Clock::time_point due = Clock::now();
  std::optional<Clock::time_point> unpublished;
  Clock::time_point published;
  double paced_s = 0;
  while (run.step()) {
    const Clock::time_point now = Clock::now();
    const double passed_s = run.live().time_s - std::exchange(paced_s, run.live().time_s);
    if ((passed_s > 0 || !run.live().danger.empty()) && !unpublished) unpublished = now;
    if (run.live().device.keeps_time) news_due_ = now + kLongestQuiet;
    if (unpublished && now - published >= kBetweenFrames) {
      publish(run, pens, *std::exchange(unpublished, std::nullopt));
      published = now;
    }
    obey(run);
    if (run.live().device.keeps_time) continue;
    // Time that flew would run out on an operator who is reading the step.
    const bool waits = run.current().waits_for_operator || run.current().question;
    const std::chrono::duration<double> pause(passed_s / (waits ? 1 : speed_.load()));
    due = std::max(due, now - kLongestArrears) + std::chrono::ceil<Clock::duration>(pause);
    std::this_thread::sleep_until(due);
  }
  run.on_scan = {};
  news_due_ = Clock::time_point::max();
}

}  // namespace pftlab
