#include "apps/heap.hpp"
#include "ensemble/ensemble.hpp"

int main(int argc, char** argv) {
  mg::keep_freed_memory();
  return mg::run_ensemble({argv + 1, argv + argc});
}
