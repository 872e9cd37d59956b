// Run by the build: writes the man pages and the bash completions into a folder.
#include <filesystem>
#include <fstream>

#include "job/cli/manual.hpp"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  for (const mg::Program* program : {&mg::ensemble_program(), &mg::analyze_program()}) {
    if (!(std::ofstream(folder / (program->name + ".1")) << mg::man_page(*program) << std::flush)) return 1;
    if (!(std::ofstream(folder / program->name) << mg::bash_completion(*program) << std::flush)) return 1;
  }
  return 0;
}
