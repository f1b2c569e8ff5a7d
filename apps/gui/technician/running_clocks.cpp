#include "apps/gui/technician/running_clocks.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/live/live_run.hpp"
#include "apps/services/report/plot/plot_style.hpp"

namespace pftlab {
RunningClocks::RunningClocks() {
  ticks_.setInterval(500);
  connect(&ticks_, &QTimer::timeout, this, &RunningClocks::tick);
}

void RunningClocks::add(const StudyPointer& study, double ahead_s) {
  const auto run =
      DosingRun::of(study->protocol, study->stored.facts, study->study, system_time(), ahead_s);
  if (!run || !run->has_begun() || run->guide().action == DosingGuide::Action::done ||
      study->stored.state != StudyState::in_progress)
    return;
  left_[study->stored.number] = {study, ahead_s, run->guide()};
  ticks_.start();
  emit ticked();
}

std::optional<double> RunningClocks::remove(int number) {
  const auto taken = left_.extract(number);
  if (!taken) return std::nullopt;
  if (left_.empty()) ticks_.stop();
  emit ticked();
  return taken.mapped().ahead_s;
}

std::vector<std::pair<int, double>> RunningClocks::giving() const {
  std::vector<std::pair<int, double>> found;
  for (const auto& [number, one] : left_) {
    if (one.guide.action == DosingGuide::Action::giving) found.emplace_back(number, one.ahead_s);
  }
  return found;
}

void RunningClocks::tick() {
  for (auto& [number, one] : left_) {
    const DosingGuide before = one.guide;
    one.guide = DosingRun::of(one.study->protocol, one.study->stored.facts, one.study->study,
                              system_time(), one.ahead_s)
                    ->guide();
    if (before.wait_s > 0 && (one.guide.wait_s <= 0 || one.guide.action != before.action))
      emit due();
  }
  emit ticked();
}

QString RunningClocks::text() const {
  QStringList lines;
  for (const auto& [number, one] : left_) {
    const QString when = one.guide.wait_s > 0
                             ? tr("%1 to go").arg(clock_text(std::ceil(one.guide.wait_s)))
                             : tr("now");
    lines << QStringList{to_qt(one.study->stored.patient.name), shown(one.guide.title), when}.join(
        " · ");
  }
  return lines.join('\n');
}

bool RunningClocks::isDue() const {
  return std::ranges::any_of(left_,
                             [](const auto& entry) { return entry.second.guide.wait_s <= 0; });
}

}  // namespace pftlab
