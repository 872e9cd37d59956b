#include "store/results/user_additions.hpp"

#include <fmt/format.h>

#include "store/hdf5/object_copier.hpp"
#include "store/results/grid_table.hpp"

namespace mg {
namespace {

/// Whether mg_ensemble wrote this member of an old group. Extending removes nothing, so the new group has all
/// of ours; but a name that is new there may have been free for the user before.
bool is_ours(const h5::Group& old, const h5::Group& successor, const std::string& name) {
  if (!successor.has(name) || !old.is_hard_link(name) || old.kind_of(name) != successor.kind_of(name))
    return false;
  if (old.kind_of(name) == h5::Kind::group) return name != "grid" || has_grid_table(old);
  const h5::Dataset dataset = old.dataset(name);
  return dataset.has_attribute("description") && (!successor.dataset(name).is_scale() || dataset.is_scale());
}

class Additions {
 public:
  Additions(const ResultsReader& earlier, const h5::Group& root)
      : earlier_(earlier),
        old_(earlier.root()),
        root_(root),
        transfer_(old_, root, [this](auto& group, auto& target) { return retarget(group, target); }) {}

  void keep(const Plan& plan, const std::function<void()>& check_stop) {
    const bool our_note = old_.has_text("note") && old_.text("note") == stub_note;
    transfer_.pair(old_, root_, our_note ? "note" : "");
    pair_members(old_, root_, "", "");
    pair_cells(plan, check_stop);
    for (const Link& link : links_) {
      const h5::Group into = root_.group(link.new_group + "/");
      std::string name = link.name;
      while (into.has(name)) name += "_user";
      transfer_.copy(link.group, link.name, into, name);
    }
    transfer_.finish();
  }

 private:
  /// Of the user's. The root's path is empty.
  struct Link {
    std::string group, name, new_group;
  };

  void pair_members(const h5::Group& old, const h5::Group& successor, const std::string& path,
                    const std::string& new_path) {
    const bool holds_ours = earlier_.is_complete() || !path.starts_with("/cells/");
    for (const std::string& name : old.names()) {
      if (path.empty() && name == "cells") continue;
      if (!holds_ours || !is_ours(old, successor, name)) {
        links_.push_back({path, name, new_path});
      } else if (old.kind_of(name) == h5::Kind::dataset) {
        transfer_.pair(old.dataset(name), successor.dataset(name));
      } else {
        pair_groups(fmt::format("{}/{}", path, name), fmt::format("{}/{}", new_path, name));
      }
    }
  }

  void pair_groups(const std::string& path, const std::string& new_path) {
    const h5::Group old = old_.group(path), successor = root_.group(new_path);
    transfer_.pair(old, successor);
    pair_members(old, successor, path, new_path);
  }

  /// By their parameters, since a name grows when a parameter comes to be swept.
  void pair_cells(const Plan& plan, const std::function<void()>& check_stop) {
    const h5::Group cells = old_.group("cells");
    transfer_.pair(cells, root_.group("cells"));
    const std::vector<std::string> names = cell_names(plan.cells);
    for (std::size_t cell = 0; cell < names.size(); ++cell) {
      check_stop();
      const std::string name = earlier_.name_of(plan.cells[cell]);
      if (name.empty() || !cells.is_hard_link(name)) continue;
      pair_groups("/cells/" + name, "/cells/" + names[cell]);
      if (is_cell_name(name, plan.cells[cell]))
        new_names_[name] = names[cell];  // else the user's name stays too
    }
    for (const std::string& name : cells.names(true)) {
      if (!new_names_.contains(name)) links_.push_back({"/cells", name, "/cells"});
    }
  }

  /// A soft link that leads through a cell's name follows it to its new one.
  std::string retarget(const std::string& group, const std::string& target) const {
    const bool absolute = target.starts_with('/');
    if (!absolute && group.starts_with("/cells/")) return target;
    const std::string path =
        std::filesystem::path(absolute ? target : group + "/" + target).lexically_normal();
    constexpr std::string_view cells = "/cells/";
    if (!path.starts_with(cells)) return target;
    const std::size_t end = std::min(path.find('/', cells.size()), path.size());
    const auto cell = new_names_.find(path.substr(cells.size(), end - cells.size()));
    if (cell == new_names_.end() || cell->first == cell->second) return target;
    return fmt::format("{}{}{}", cells, cell->second, path.substr(end));
  }

  const ResultsReader& earlier_;
  const h5::Group &old_, &root_;
  h5::Transfer transfer_;
  std::vector<Link> links_;
  std::map<std::string, std::string> new_names_;
};

}  // namespace

void keep_additions(const ResultsReader& earlier, const h5::Group& root, const Plan& plan,
                    const std::function<void()>& check_stop) {
  try {
    Additions(earlier, root).keep(plan, check_stop);
  } catch (const h5::Error& error) {
    throw AdditionsError(
        fmt::format("cannot carry over what was added to {} ({})", earlier.path().string(), error.what()));
  }
}

}  // namespace mg
