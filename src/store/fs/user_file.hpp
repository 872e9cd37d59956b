// Treats an output as the user's file. A new file is renamed over the old one, which by itself would ignore
// symbolic links, write protection and permissions.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace mg {

/// The end of a chain of symbolic links, whether or not a file is there. Throws InputError for a loop.
std::filesystem::path follow_links(const std::filesystem::path& given);

/// Throws FileError if the file has no write bit. That holds for root too.
void require_not_write_protected(const std::filesystem::path& path);

/// Throws InputError unless the name leads to nothing, or to a regular file with a write bit.
void require_replaceable(const std::filesystem::path& given);

/// Renames a file to NAME.damaged, or the like if that is taken, and returns the new name.
std::filesystem::path rename_as_damaged(const std::filesystem::path& path);

/// Who may use a file: its owner, group, mode and extended attributes, among which are its ACLs.
class FilePermissions {
 public:
  explicit FilePermissions(const std::filesystem::path& path);

  /// Applies as much as this user and this file system allow. Does nothing if there was no file.
  void apply_to(const std::filesystem::path& path) const;

 private:
  std::optional<unsigned> mode_;
  unsigned owner_ = 0, group_ = 0;
  std::map<std::string, std::string> extended_;
};

/// A string that differs once the file has been changed, replaced or removed.
std::string file_fingerprint(const std::filesystem::path& path);

}  // namespace mg
