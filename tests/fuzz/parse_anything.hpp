#pragma once

#include <boost/algorithm/string/split.hpp>
#include <stdexcept>

#include "base/quoted_name.hpp"
#include "job/cli/command_line.hpp"
#include "job/graphs/network_file.hpp"
#include "job/job.hpp"
#include "job/parse/job_file.hpp"
#include "job/tables/omega_file.hpp"
#include "mg/error.hpp"

namespace mg::test {

/// Resolves the job, and throws unless its own text gives the same job again.
inline void resolve_twice(Settings settings) {
  for (const char* file_name : {"config", "omega", "network"}) settings.erase(file_name);
  const std::string text = resolve_job(settings).text;
  try {
    if (resolve_job(parse_job_file(text, "resolved")).text == text) return;
  } catch (const InputError& error) {
    throw std::logic_error(text + error.what());
  }
  throw std::logic_error("a job's text gives another job:\n" + text);
}

/// Gives the bytes to each parser, which may refuse them with an InputError and in no other way.
inline void parse_anything(const std::string& bytes) {
  const auto attempt = [](auto parse) {
    try {
      parse();
    } catch (const InputError&) {
      return;
    }
  };
  attempt([&] { resolve_twice(parse_job_file(bytes, "job")); });
  attempt([&] {
    OmegaFile file = parse_omega_file(bytes, "omega");
    Warnings warnings;
    remove_labels(file, {3, 2, std::nullopt}, warnings);
    file.check_against(Model{});
  });
  attempt([&] {
    Model model;
    Warnings warnings;
    model.network = parse_network_file(bytes, "network", {model.agents, model.agents}, warnings).links;
    try {
      validate(model);
    } catch (const InputError& error) {
      throw std::logic_error(std::string("a network file gives a graph that cannot be: ") + error.what());
    }
  });
  if (!bytes.empty() && bytes[0] != '~' && bytes.find('\0') == std::string::npos &&
      parse_job_file("omega = " + quote_name(bytes), "job").at("omega").text != bytes)
    throw std::logic_error("a quoted name gives another name");
  attempt([&] {
    std::vector<std::string> words;
    boost::split(words, bytes, [](char letter) { return letter == '\n' || letter == 0; });
    resolve_twice(parse_command_line(ensemble_program(), words).settings);
  });
}

}  // namespace mg::test
