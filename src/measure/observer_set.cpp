#include "measure/observer_set.hpp"

#include <algorithm>

#include "mg/play.hpp"

namespace mg {
namespace {

struct SavedObserver {
  std::string name, sums;

  void snapshot(Snapshot& state) { state(name, sums); }
};

}  // namespace

Meter::Meter(const Model& model, const Schedule& schedule, const RowLayout& layout)
    : model_(model), schedule_(schedule), layout_(layout) {
  for (const RowLayout::Part& part : layout.parts) {
    if (part.observable.watches != Watch::totals)
      watchers_.push_back({&part, part.observable.make_observer(model, schedule)});
  }
}

std::vector<double> Meter::row(AgentTotals agents) const {
  const Totals totals{model_, halves_, std::move(agents)};
  std::vector<double> values(layout_.width, not_applicable);
  const auto report = [&](const RowLayout::Part& part, const Observer& observer) {
    observer.report(totals, std::span(values).subspan(part.offset, part.width));
  };
  for (const RowLayout::Part& part : layout_.parts) {
    if (part.observable.watches == Watch::totals)
      report(part, *part.observable.make_observer(model_, schedule_));
  }
  for (const Watcher& watcher : watchers_) report(*watcher.part, *watcher.observer);
  return values;
}

void Meter::snapshot(Snapshot& state) {
  std::vector<SavedObserver> saved;
  for (const Watcher& watcher : watchers_) {
    if (!state.restores())
      saved.push_back({layout_.name_of(*watcher.part), Snapshot::save(*watcher.observer)});
  }
  state(halves_[0], halves_[1], saved);
  if (!state.restores()) return;
  const bool has_begun = halves_[0].steps + halves_[1].steps > 0;
  std::erase_if(watchers_, [&](const Watcher& watcher) {
    const auto found = std::ranges::find(saved, layout_.name_of(*watcher.part), &SavedObserver::name);
    if (found != saved.end()) Snapshot::restore(*watcher.observer, found->sums);
    return found == saved.end() && has_begun;
  });
}

}  // namespace mg
