#include "model/random/streams.hpp"

#include "mg/seed.hpp"
#include "model/parameters.hpp"
#include "model/random/philox.hpp"

namespace mg {

Generator open_stream(std::uint64_t seed, Stream stream, std::uint64_t index) {
  const auto state = philox2x64({static_cast<std::uint64_t>(stream), index}, seed);
  return {state[0], state[1]};
}

std::uint64_t cell_seed(std::uint64_t job_seed, const Model& model) {
  std::uint64_t seed = open_stream(job_seed, Stream::run_seed).high;
  for (const char letter : seed_key(model)) seed = split_mix(seed, static_cast<unsigned char>(letter));
  return seed;
}

std::uint64_t run_seed(std::uint64_t job_seed, const Model& model, std::int64_t run) {
  return seed_of_run(cell_seed(job_seed, model), run);
}

}  // namespace mg
