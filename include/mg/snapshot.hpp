/// \file
/// Saves and restores the variables of a run, for its checkpoints.
#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "mg/error.hpp"

namespace mg {

/// \cond INTERNAL
namespace detail {

template <class T>
constexpr bool holds_address();

template <class T>
struct WrapsAddress : std::false_type {};
template <class T>
struct WrapsAddress<std::reference_wrapper<T>> : std::true_type {};
template <class T>
struct WrapsAddress<std::initializer_list<T>> : std::true_type {};
template <class T>
struct WrapsAddress<std::optional<T>> : std::bool_constant<holds_address<T>()> {};

// The members of a plain struct are found by trying to initialize them, one more at a time.
struct AnyMember {
  template <class T>
  operator T() const;  // NOLINT(google-explicit-constructor)
};
struct AddressMember {
  template <class T, std::enable_if_t<holds_address<T>(), int> = 0>
  operator T() const;  // NOLINT(google-explicit-constructor)
};

template <class T, class... Before>
constexpr bool has_address_member() {
  constexpr std::size_t most_members = 32;
  if constexpr (requires { T{Before{}..., AddressMember{}}; }) {
    return true;
  } else if constexpr (sizeof...(Before) < most_members && requires { T{Before{}..., AnyMember{}}; }) {
    return has_address_member<T, Before..., AnyMember>();
  } else {
    return false;
  }
}

/// Whether the bytes of a T point to data, instead of being the data.
template <class T>
constexpr bool holds_address() {
  using Item = std::remove_cv_t<std::remove_all_extents_t<T>>;
  if constexpr (std::is_pointer_v<Item> || WrapsAddress<Item>::value) {
    return true;
  } else if constexpr (!std::is_class_v<Item> || !std::is_trivially_copyable_v<Item>) {
    return false;
  } else if constexpr (std::is_aggregate_v<Item>) {
    return has_address_member<Item>();
  } else {
    return std::ranges::enable_borrowed_range<Item> || std::input_or_output_iterator<Item>;
  }
}

}  // namespace detail
/// \endcond

/// Saves variables or restores them, so that one line does both: `state(count_, sums_);`.
///
/// It takes numbers, plain structs, strings, vectors of these, and any class with `snapshot(Snapshot&)`.
/// Pointers, spans, string views, iterators and plain structs that contain them are refused at compile time,
/// because an address means nothing to the process that resumes.
class Snapshot {
 public:
  /// Makes a snapshot that saves.
  Snapshot() = default;
  /// Makes a snapshot that restores.
  /// \param saved What take() returned. It must outlive the snapshot.
  explicit Snapshot(std::string_view saved) : unread_(saved), restores_(true) {}

  /// Saves or restores variables, in order.
  /// \param variables The variables.
  template <class... Variables>
  void operator()(Variables&... variables) {
    (transfer(variables), ...);
  }

  /// Returns whether this snapshot restores, and does not save.
  bool restores() const { return restores_; }
  /// Returns the bytes saved so far, and forgets them.
  std::string take() { return std::move(saved_); }

  /// Saves one value. Unlike operator(), it takes constants and temporaries.
  /// \param value The value.
  template <class T>
  void write(const T& value) {
    if (restores_) throw std::logic_error("Snapshot::write() was called while restoring");
    transfer(const_cast<T&>(value));  // saving changes nothing
  }
  /// Saves the characters, to be read as a std::string.
  /// \param text The characters.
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
  /// \param bytes Their number.
  void reserve(std::size_t bytes) { saved_.reserve(saved_.size() + bytes); }

  /// Returns the bytes that one variable saves.
  /// \param variable The variable.
  template <class T>
  static std::string save(T& variable) {
    Snapshot state;
    state(variable);
    return state.take();
  }

  /// Restores one variable.
  /// \param variable The variable.
  /// \param saved What save() returned.
  /// \throws InputError if the variable needs more or fewer bytes.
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
      std::is_trivially_copyable_v<T> && !has_snapshot<T> && !detail::holds_address<T>();

  static void require(bool fits) {
    if (!fits) throw InputError("the checkpoint does not hold what this game saves");
  }

  template <class T>
  void transfer(T& variable) {
    if constexpr (has_snapshot<T>) {
      variable.snapshot(*this);
    } else if constexpr (is_plain<T>) {
      transfer_bytes(&variable, sizeof variable);
    } else if constexpr (detail::holds_address<T>()) {
      static_assert(
          !detail::holds_address<T>(),
          "mg::Snapshot cannot save a pointer, span, string view or iterator, nor a struct that holds "
          "one: give it the vector or string that owns the data, or an index");
    } else {
      using Entry = typename T::value_type;
      std::uint64_t size = variable.size();
      transfer(size);
      require(!restores_ || size <= unread_.size());
      if constexpr (std::is_default_constructible_v<Entry>) {
        if (restores_) variable.resize(size);
      } else {
        require(size == variable.size());  // the owner's constructor has made the entries
      }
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
