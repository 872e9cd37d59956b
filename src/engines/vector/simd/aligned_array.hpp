// A zeroed, cache-aligned array for vector types.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <new>

namespace mg {

/// Asks the kernel to back a large block with huge pages, which saves page faults and TLB misses.
void advise_huge_pages(void* block, std::size_t bytes);

/// It runs no constructors. std::vector cannot be used, because its code is compiled for the baseline CPU and
/// must not handle another instruction set's vector types.
template <class T>
class AlignedArray {
 public:
  explicit AlignedArray(std::size_t size) : data_(static_cast<T*>(::operator new(size * sizeof(T), line))) {
    advise_huge_pages(data_.get(), size * sizeof(T));
    std::memset(static_cast<void*>(data_.get()), 0, size * sizeof(T));
  }

  T* data() const { return data_.get(); }
  T& operator[](std::size_t index) const { return data_.get()[index]; }

 private:
  static constexpr std::align_val_t line{64};
  struct Free {
    void operator()(T* data) const { ::operator delete(data, line); }
  };

  std::unique_ptr<T, Free> data_;
};

}  // namespace mg
