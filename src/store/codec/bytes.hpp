// Values as bytes, for segments and messages.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace mg {

static_assert(std::endian::native == std::endian::little, "segments and chunks are little-endian");

template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>;

class ByteWriter {
 public:
  template <Plain T>
  void put(const T& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  template <class List>
  void put_list(const List& values) {
    put<std::uint64_t>(values.size());
    bytes_.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]);
  }

  /// So that a short value after a long one does not move it.
  void make_room(std::size_t bytes) { bytes_.reserve(bytes_.size() + bytes); }

  std::string take() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <Plain T>
  T get() {
    T value;
    std::memcpy(&value, take(1, sizeof value).data(), sizeof value);
    return value;
  }

  bool has_ended() const { return rest_.empty(); }

  std::string get_text() { return std::string(take(get<std::uint64_t>(), 1)); }

  template <Plain T>
  std::vector<T> get_list() {
    const std::string_view bytes = take(get<std::uint64_t>(), sizeof(T));
    std::vector<T> values(bytes.size() / sizeof(T));
    bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
    return values;
  }

 private:
  std::string_view take(std::uint64_t count, std::size_t each) {
    if (count > rest_.size() / each) throw std::runtime_error("a record ends too early");
    const std::string_view taken = rest_.substr(0, count * each);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

}  // namespace mg
