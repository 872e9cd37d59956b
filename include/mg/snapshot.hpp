#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "mg/error.hpp"

namespace mg {

/// Saves variables or restores them, so that one line does both: `state(count_, sums_);`.
/// It takes numbers, plain structs, strings, vectors of these, and any class with snapshot(Snapshot&).
class Snapshot {
 public:
  /// Saves.
  Snapshot() = default;
  /// Restores from what take() returned.
  explicit Snapshot(std::string_view saved) : unread_(saved), restores_(true) {}

  template <class... Variables>
  void operator()(Variables&... variables) {
    (transfer(variables), ...);
  }

  bool restores() const { return restores_; }
  std::string take() { return std::move(saved_); }

  /// Saves one value. Unlike operator(), it takes constants and temporaries.
  template <class T>
  void write(const T& value) {
    if (restores_) throw std::logic_error("Snapshot::write() was called while restoring");
    transfer(const_cast<T&>(value));  // saving changes nothing
  }
  /// Saves the characters, to be read as a std::string.
  void write(std::string_view text) {
    write<std::uint64_t>(text.size());
    saved_.append(text);
  }
  /// Restores the next value and returns it.
  template <class T>
  T read() {
    require(restores_);
    T value{};
    transfer(value);
    return value;
  }
  /// Whether everything that was saved has been restored.
  bool at_end() const { return unread_.empty(); }
  /// Allocates room for this many more bytes to be saved.
  void reserve(std::size_t bytes) { saved_.reserve(saved_.size() + bytes); }

  template <class T>
  static std::string save(T& variable) {
    Snapshot state;
    state(variable);
    return state.take();
  }

  /// Throws InputError unless the bytes are of the size that the variable saves.
  template <class T>
  static void restore(T& variable, std::string_view saved) {
    Snapshot state(saved);
    state(variable);
    require(state.unread_.empty());
  }

 private:
  template <class T>
  static constexpr bool has_snapshot = requires(T& variable, Snapshot& state) {
    variable.snapshot(state);
  };
  template <class T>
  static constexpr bool is_plain =
      std::is_trivially_copyable_v<T> && !std::is_pointer_v<T> && !has_snapshot<T>;

  static void require(bool fits) {
    if (!fits) throw InputError("a saved run state does not hold what this game saves");
  }

  template <class T>
  void transfer(T& variable) {
    if constexpr (has_snapshot<T>) {
      variable.snapshot(*this);
    } else if constexpr (is_plain<T>) {
      transfer_bytes(&variable, sizeof variable);
    } else {
      using Entry = typename T::value_type;
      std::uint64_t size = variable.size();
      transfer(size);
      require(!restores_ || size <= unread_.size());
      if (restores_) variable.resize(size);
      if constexpr (is_plain<Entry>) {
        transfer_bytes(variable.data(), size * sizeof(Entry));
      } else {
        for (Entry& entry : variable) transfer(entry);
      }
    }
  }

  void transfer_bytes(void* bytes, std::size_t count) {
    if (count == 0) return;
    if (restores_) {
      require(count <= unread_.size());
      std::memcpy(bytes, unread_.data(), count);
      unread_.remove_prefix(count);
    } else {
      saved_.append(static_cast<const char*>(bytes), count);
    }
  }

  std::string saved_;
  std::string_view unread_;
  bool restores_ = false;
};

}  // namespace mg
