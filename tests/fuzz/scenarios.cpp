// Text decoding and the scenario reader: any bytes give sound samples or an InputError.
#include "random/scenarios.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "target.hpp"
#include "text/decode.hpp"

void read(std::string_view bytes) {
  const std::string text = tutti::text::decode(bytes);
  require(text.find_first_of(std::string_view("\r\0", 2)) == std::string::npos);

  const std::vector<tutti::random::Slot> declared{{"g", true, 0, 2}, {"k", false, 2, 1}};
  const auto samples = tutti::random::parse_scenarios(text, "fuzz", declared, {"a", "b"}).samples;
  require(tutti::count(samples.values) == samples.size() * samples.width);
  require(std::all_of(samples.values.begin(), samples.values.end(),
                      [](double value) { return std::isfinite(value); }));
  require(std::all_of(samples.weights.begin(), samples.weights.end(),
                      [](double weight) { return weight > 0; }));
  require(std::abs(std::accumulate(samples.weights.begin(), samples.weights.end(), -1.0)) < 1e-9);
}
