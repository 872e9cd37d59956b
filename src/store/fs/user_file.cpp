#include "store/fs/user_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <sstream>

#include "mg/error.hpp"
#include "store/fs/posix_file.hpp"

namespace mg {

namespace fs = std::filesystem;

fs::path follow_links(const fs::path& given) {
  std::error_code unreadable;
  fs::path path = given;
  for (int links = 0; fs::is_symlink(path, unreadable); ++links) {
    if (links == 40) throw InputError(given.string() + " is a loop of symbolic links");
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

void require_not_write_protected(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) != 0) return;
  throw FileError("write", path, EACCES,
                  "it is write-protected; name another output, or lift the protection with chmod u+w");
}

void require_replaceable(const fs::path& given) {
  const fs::path path = follow_links(given);
  std::error_code unreadable;
  if (fs::exists(path, unreadable) && !fs::is_regular_file(path, unreadable))
    throw InputError(fmt::format("cannot write {}: it is not a regular file", given.string()));
  if (path != given && !fs::is_directory(fs::absolute(path).parent_path(), unreadable))
    throw InputError(
        fmt::format("cannot write {}: it is a link into a folder that is not there", given.string()));
  try {
    require_not_write_protected(path);
  } catch (const FileError& error) {
    throw InputError(error.what());
  }
}

fs::path rename_as_damaged(const fs::path& path) {
  fs::path aside = path.string() + ".damaged";
  for (int number = 2; fs::exists(fs::symlink_status(aside)); ++number)
    aside = fmt::format("{}.damaged.{}", path.string(), number);
  if (std::rename(path.c_str(), aside.c_str()) != 0) throw FileError("write", aside, errno);
  return aside;
}

FilePermissions::FilePermissions(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return;
  mode_ = status.st_mode & ALLPERMS;
  owner_ = status.st_uid;
  group_ = status.st_gid;
  std::string buffer(1 << 16, '\0');  // Linux allows no more, for the list or for a value
  const auto filled = [&](ssize_t size) { return buffer.substr(0, std::max<ssize_t>(size, 0)); };
  std::istringstream names(filled(listxattr(path.c_str(), buffer.data(), buffer.size())));
  for (std::string name; std::getline(names, name, '\0');) {
    // The others belong to the file system, such as Lustre's stripe layout.
    if (name.starts_with("user.") || name.starts_with("system."))
      extended_[name] = filled(getxattr(path.c_str(), name.c_str(), buffer.data(), buffer.size()));
  }
}

void FilePermissions::apply_to(const fs::path& path) const {
  if (!mode_) return;
  for (const auto& [name, value] : extended_)
    setxattr(path.c_str(), name.c_str(), value.data(), value.size(), 0);
  const bool same_group =
      chown(path.c_str(), owner_, group_) == 0 || chown(path.c_str(), static_cast<uid_t>(-1), group_) == 0;
  // Another group must not inherit more than everyone had.
  chmod(path.c_str(), same_group ? *mode_ : *mode_ & (~unsigned{S_IRWXG} | *mode_ << 3));
}

std::string file_fingerprint(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
  return fmt::format("{} {} {}.{}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec);
}

}  // namespace mg
