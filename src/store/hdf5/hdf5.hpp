// A small C++ wrapper around HDF5. Every call is checked, and a failure throws h5::Error with the innermost
// cause that the library reports.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace mg::h5 {

struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Shape = std::vector<std::int64_t>;

enum class Type { int32, int64, uint64, byte, real, text };

template <class T>
inline constexpr Type type_of = std::is_same_v<T, std::int32_t>    ? Type::int32
                                : std::is_same_v<T, std::int64_t>  ? Type::int64
                                : std::is_same_v<T, std::uint64_t> ? Type::uint64
                                : std::is_same_v<T, std::uint8_t>  ? Type::byte
                                : std::is_same_v<T, double>        ? Type::real
                                                                   : Type::text;  // const char*

/// Owns an HDF5 identifier.
class Handle {
 public:
  explicit Handle(std::int64_t id);
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  /// Unlike the destructor, it reports a failure to write what was buffered.
  void close();
  operator std::int64_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  std::int64_t id_;
};

/// A group or a dataset: anything that has attributes.
class Object : public Handle {
 public:
  using Handle::Handle;

  bool has_attribute(const std::string& name) const;
  std::vector<std::string> attribute_names() const;
  /// Whether text() can read it.
  bool has_text(const std::string& name) const;
  /// Stored as valid UTF-8; see as_utf8().
  void set(const std::string& name, const std::string& text) const;
  std::string text(const std::string& name) const;

  template <class T>
  requires std::is_arithmetic_v<T>
  void set(const std::string& name, T value) const { write_attribute(name, type_of<T>, &value); }

  template <class T>
  T get(const std::string& name) const {
    T value{};
    read_attribute(name, type_of<T>, &value);
    return value;
  }

 private:
  void write_attribute(const std::string& name, Type type, const void* value) const;
  void read_attribute(const std::string& name, Type type, void* value) const;
};

class Dataset : public Object {
 public:
  using Object::Object;

  Shape shape() const;

  /// Writes whole rows along the first axis.
  template <class T>
  void write(std::int64_t first_row, const std::vector<T>& values) const {
    write_rows(first_row, std::ssize(values), type_of<T>, values.data());
  }

  /// Writes part of one row, starting at this offset.
  void write_along_last_axis(const Shape& offset, const std::vector<double>& values) const;

  template <class T>
  std::vector<T> read(std::int64_t first_row, std::int64_t rows) const {
    std::vector<T> values(rows * row_size());
    read_rows(first_row, std::ssize(values), type_of<T>, values.data());
    return values;
  }

  /// Whether it holds `type` in chunks of this shape, shuffled and then deflated.
  bool has_chunks(Type type, const Shape& chunk) const;
  /// Returns the compressed bytes. They are empty if the chunk is missing or has skipped a filter.
  std::string read_chunk(const Shape& offset) const;
  void write_chunk(const Shape& offset, const std::string& bytes) const;

  void make_scale(const std::string& name) const;
  bool is_scale() const;
  /// Names all the axes at once.
  void label(const std::vector<std::string>& names) const;

 private:
  std::int64_t row_size() const;
  void write_rows(std::int64_t first_row, std::int64_t count, Type type, const void* values) const;
  void read_rows(std::int64_t first_row, std::int64_t count, Type type, void* values) const;
};

enum class Kind { group, dataset, other };

/// A small group keeps its names in one block, and no attribute above 64 KiB. A large one has neither limit.
enum class GroupSize { small, large };

/// A group, or a file as its root group.
class Group : public Object {
 public:
  using Object::Object;

  /// The first `user_block` bytes of the file are left to the caller.
  static Group create_file(const std::filesystem::path& path, std::int64_t user_block = 0);
  static Group open_file(const std::filesystem::path& path);
  /// Closes a file from create_file(), and returns once it is on the disk. It also reports any write that
  /// failed in the destructor of one of the file's objects.
  void sync_and_close_file();
  /// Adds this many bytes to the file's metadata cache.
  void enlarge_metadata_cache(std::size_t bytes) const;

  bool has(const std::string& name) const;
  bool is_hard_link(const std::string& name) const;
  /// The kind of object that the name leads to; `other` for a dangling link.
  Kind kind_of(const std::string& name) const;
  /// HDF5's flags that say whether the group tracks the creation order of its members.
  unsigned tracked_order() const;
  /// The members, sorted by name or else in creation order if it is tracked, which is faster in a large
  /// group.
  std::vector<std::string> names(bool in_creation_order = false) const;
  Group group(const std::string& name) const;
  Dataset dataset(const std::string& name) const;
  Group create_group(const std::string& name, GroupSize buffer = GroupSize::small) const;
  /// With a chunk shape, it is shuffled and deflated, and a chunk that is never written reads as `fill`.
  Dataset create_dataset(std::string_view name, Type type, const Shape& shape, std::string_view description,
                         const Shape& chunk = {}, double fill = 0) const;

  template <class T>
  Dataset store(std::string_view name, const std::vector<T>& values, std::string_view description,
                Shape shape = {}) const {
    if (shape.empty()) shape = {std::ssize(values)};
    Dataset stored = create_dataset(name, type_of<T>, shape, description);
    stored.write(0, values);
    return stored;
  }
};

}  // namespace mg::h5
