// Run by the build: writes the man pages and the bash completions into a folder.
#include <filesystem>
#include <iostream>

#include "job/cli/manual.hpp"
#include "store/fs/posix_file.hpp"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  try {
    for (const mg::Program* program : {&mg::ensemble_program(), &mg::analyze_program()}) {
      mg::write_synced_file(folder / (program->name + ".1"), mg::man_page(*program));
      mg::write_synced_file(folder / program->name, mg::bash_completion(*program));
    }
  } catch (const mg::FileError& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
