#include "base/home_path.hpp"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

#include "base/text.hpp"
#include "mg/error.hpp"

namespace mg {

std::string expand_home(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const std::string user = path.substr(1, path.find('/') - 1), rest = path.substr(1 + user.size());
  if (const char* home = std::getenv("HOME"); user.empty() && home && *home != '\0') return home + rest;
  const passwd* account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
  if (account) return account->pw_dir + rest;
  if (!user.empty()) return path;
  throw InputError("the ~ in " + quote_for_message(path) + " cannot be expanded, because HOME is not set");
}

}  // namespace mg
