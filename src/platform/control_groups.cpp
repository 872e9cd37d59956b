#include "platform/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>

namespace mg {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& controllers, const std::string& controller) {
  return ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
}

/// A mounted hierarchy of control groups: the group `top` appears at `folder`.
struct GroupMount {
  fs::path top, folder;
};

/// Version 2 has one, unified hierarchy. In version 1, a controller may share its own with others.
std::vector<GroupMount> group_mounts(const fs::path& root, bool unified, const std::string& controller) {
  std::vector<GroupMount> mounts = {{"/", unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller}};
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    // id parent device top folder ... - type source options
    std::istringstream words(line);
    const std::vector<std::string> fields(std::istream_iterator<std::string>{words}, {});
    const auto dash = std::ranges::find(fields, "-");
    if (fields.size() < 9 || fields.end() - dash < 4) continue;
    if (unified ? dash[1] == "cgroup2" : dash[1] == "cgroup" && lists(dash[3], controller))
      mounts.push_back({fields[3], fields[4]});
  }
  return mounts;
}

}  // namespace

std::vector<ControlGroup> control_groups(const std::string& controller, const fs::path& root) {
  std::vector<ControlGroup> found;
  std::ifstream groups(root / "proc/self/cgroup");
  // id:controllers:path, and the path may have colons of its own
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    const bool unified = controllers.empty();
    if (!unified && !lists(controllers, controller)) continue;
    for (const GroupMount& mount : group_mounts(root, unified, controller)) {
      const fs::path below = fs::path(path).lexically_relative(mount.top);
      if (below.empty() || *below.begin() == "..") continue;
      fs::path folder = root / mount.folder.relative_path();
      found.push_back({folder, unified});
      for (const fs::path& group : below) found.push_back({folder /= group, unified});
    }
  }
  return found;
}

}  // namespace mg
