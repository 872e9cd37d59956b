#include "store/results/user_additions.hpp"

#include <fmt/format.h>

#include "store/hdf5/object_copier.hpp"
#include "store/results/grid_table.hpp"

namespace mg {
namespace {

/// Whether mg_ensemble wrote this member of an old group. Extending a job removes nothing, so the new group
/// has every member that mg_ensemble wrote. But the user may have used a name that the new group now needs.
bool is_written_by_us(const h5::Group& old, const h5::Group& new_object, const std::string& name) {
  if (!new_object.has(name) || !old.is_hard_link(name) || old.kind_of(name) != new_object.kind_of(name))
    return false;
  if (old.kind_of(name) == h5::Kind::group) return name != "grid" || has_grid_table(old);
  const h5::Dataset dataset = old.dataset(name);
  return dataset.has_attribute("description") && (!new_object.dataset(name).is_scale() || dataset.is_scale());
}

class UserAdditions {
 public:
  UserAdditions(const ResultsReader& earlier, const h5::Group& root)
      : earlier_(earlier),
        old_(earlier.root()),
        root_(root),
        copier_(old_, root, [this](auto& group, auto& target) { return retarget(group, target); }) {}

  void keep(const Plan& plan, const std::function<void()>& check_stop) {
    const bool our_note = old_.has_text("note") && old_.text("note") == stub_note;
    copier_.map_object(old_, root_, our_note ? "note" : "");
    map_members(old_, root_, "", "");
    map_cells(plan, check_stop);
    for (const Link& link : links_) {
      const h5::Group into = root_.group(link.new_group + "/");
      std::string name = link.name;
      while (into.has(name)) name += "_user";
      copier_.copy(link.group, link.name, into, name);
    }
    copier_.finish();
  }

 private:
  /// A link that the user added. The path of the root group is empty.
  struct Link {
    std::string group, name, new_group;
  };

  void map_members(const h5::Group& old, const h5::Group& new_object, const std::string& path,
                   const std::string& new_path) {
    const bool holds_ours = earlier_.is_complete() || !path.starts_with("/cells/");
    for (const std::string& name : old.names()) {
      if (path.empty() && name == "cells") continue;
      if (!holds_ours || !is_written_by_us(old, new_object, name)) {
        links_.push_back({path, name, new_path});
      } else if (old.kind_of(name) == h5::Kind::dataset) {
        copier_.map_object(old.dataset(name), new_object.dataset(name));
      } else {
        map_groups(fmt::format("{}/{}", path, name), fmt::format("{}/{}", new_path, name));
      }
    }
  }

  void map_groups(const std::string& path, const std::string& new_path) {
    const h5::Group old = old_.group(path), new_object = root_.group(new_path);
    copier_.map_object(old, new_object);
    map_members(old, new_object, path, new_path);
  }

  /// Matches cells by their parameters, because sweeping a further parameter changes their names.
  void map_cells(const Plan& plan, const std::function<void()>& check_stop) {
    const h5::Group cells = old_.group("cells");
    copier_.map_object(cells, root_.group("cells"));
    const std::vector<std::string> names = cell_names(plan.cells);
    for (std::size_t cell = 0; cell < names.size(); ++cell) {
      check_stop();
      const std::string name = earlier_.name_of(plan.cells[cell]);
      if (name.empty() || !cells.is_hard_link(name)) continue;
      map_groups("/cells/" + name, "/cells/" + names[cell]);
      if (is_cell_name(name, plan.cells[cell]))
        new_names_[name] = names[cell];  // else the user's name stays too
    }
    for (const std::string& name : cells.names(true)) {
      if (!new_names_.contains(name)) links_.push_back({"/cells", name, "/cells"});
    }
  }

  /// Updates a soft link whose path goes through a cell that has a new name.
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
  h5::ObjectCopier copier_;
  std::vector<Link> links_;
  std::map<std::string, std::string> new_names_;
};

}  // namespace

void copy_user_additions(const ResultsReader& earlier, const h5::Group& root, const Plan& plan,
                         const std::function<void()>& check_stop) {
  try {
    UserAdditions(earlier, root).keep(plan, check_stop);
  } catch (const h5::Error& error) {
    throw UserAdditionsError(
        fmt::format("cannot carry over what was added to {} ({})", earlier.path().string(), error.what()));
  }
}

}  // namespace mg
