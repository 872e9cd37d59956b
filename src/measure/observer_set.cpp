#include "measure/observer_set.hpp"

#include <algorithm>

#include "mg/results.hpp"

namespace mg {
namespace {

struct SavedObserver {
  std::string name, sums;

  void snapshot(Snapshot& state) { state(name, sums); }
};

}  // namespace

ObserverSet::ObserverSet(const Model& model, const Schedule& schedule, const RowLayout& layout)
    : model_(model), schedule_(schedule), layout_(layout) {
  for (const RowLayout::Part& part : layout.parts) {
    if (part.observable.watches != Watch::totals)
      observers_.push_back({&part, part.observable.make_observer(model, schedule)});
  }
}

std::vector<double> ObserverSet::row(AgentTotals agents) const {
  const Totals totals{model_, halves_, std::move(agents)};
  std::vector<double> values(layout_.width, not_applicable);
  const auto report = [&](const RowLayout::Part& part, const Observer& observer) {
    observer.report(totals, std::span(values).subspan(part.offset, part.width));
  };
  for (const RowLayout::Part& part : layout_.parts) {
    if (part.observable.watches == Watch::totals)
      report(part, *part.observable.make_observer(model_, schedule_));
  }
  for (const ActiveObserver& active : observers_) report(*active.part, *active.observer);
  return values;
}

void ObserverSet::snapshot(Snapshot& state) {
  std::vector<SavedObserver> saved;
  for (const ActiveObserver& active : observers_) {
    if (!state.restores()) saved.push_back({layout_.name_of(*active.part), Snapshot::save(*active.observer)});
  }
  state(halves_[0], halves_[1], saved);
  if (!state.restores()) return;
  const bool has_begun = halves_[0].steps + halves_[1].steps > 0;
  std::erase_if(observers_, [&](const ActiveObserver& active) {
    const auto found = std::ranges::find(saved, layout_.name_of(*active.part), &SavedObserver::name);
    if (found != saved.end()) Snapshot::restore(*active.observer, found->sums);
    return found == saved.end() && has_begun;
  });
}

}  // namespace mg
