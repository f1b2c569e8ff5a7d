#include "apps/gui/physician/trial_review.hpp"

#include "apps/gui/core/translation.hpp"

namespace pftlab {
namespace {

std::vector<Plot> one_for_each_trial(const std::vector<Plot>& all) {
  std::vector<Plot> plots;
  std::optional<Extent> shared;
  for (const Plot& plot : all) {
    if (!plot.trial || (!plots.empty() && plots.back().trial == plot.trial)) continue;
    plots.push_back(plot);
    for (const Series& series : plot.series) {
      for (const auto& [x, y] : series.points) {
        const Extent so_far = shared.value_or(Extent{{x, x}, {y, y}});
        shared = {{std::min(so_far.x.from, x), std::max(so_far.x.to, x)},
                  {std::min(so_far.y.from, y), std::max(so_far.y.to, y)}};
      }
    }
  }
  for (Plot& plot : plots) plot.least = shared;
  return plots;
}

}  // namespace

TrialReview::TrialReview() {
  connect(&table_, &TrialTable::changed, this, [this] {
    std::vector<Plot> plots =
        table_.section() == nullptr ? std::vector<Plot>() : open_->plots_of(*table_.section());
    std::erase_if(plots, [&](const Plot& plot) {
      return !plot.trial || std::cmp_not_equal(*plot.trial, table_.chosen());
    });
    for (Plot& plot : plots) plot.handles.clear();
    curves_.set(std::move(plots));
  });
}

void TrialReview::show(const StudyPointer& open) {
  const bool same_study = open && open_ && open->stored.number == open_->stored.number;
  open_ = open;
  choose(same_study ? section_ : 0);
}

void TrialReview::choose(int place) {
  const bool exists = open_ && place >= 0 && std::cmp_less(place, open_->study.sections.size());
  section_ = exists ? place : 0;
  const Section* chosen = exists ? &open_->study.sections[place] : nullptr;
  table_.show(open_, chosen, exists ? chosen->info() : TestInfo());
  figures_.set(exists ? one_for_each_trial(open_->plots_of(*chosen)) : std::vector<Plot>());
  emit changed();
}

QStringList TrialReview::sections() const {
  QStringList titles;
  if (!open_) return titles;
  for (const Section& one : open_->study.sections) titles << shown(one.title());
  return titles;
}

}  // namespace pftlab
