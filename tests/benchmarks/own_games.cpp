// mg_ensemble with one of the games of own_rules.hpp.
// usage: own_game_benchmark HOOK [OPTION]...
#include <cstdio>

#include "benchmarks/own_rules.hpp"
#include "mg/ensemble.hpp"

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("usage: own_game_benchmark HOOK [OPTION]...\n", stderr);
    return 2;
  }
  return mg::run_ensemble(argc - 1, argv + 1, benchmark_rules::game_for(argv[1]));
}
