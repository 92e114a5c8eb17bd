// Tables of points: any bytes give weights that form a mean, or an InputError.
#include <cmath>

#include "data/scattered.hpp"
#include "target.hpp"
#include "text/decode.hpp"

void read(std::string_view bytes) {
  using namespace tutti::data;
  const std::string text = tutti::text::decode(bytes);
  const std::vector axes =
      text.find('z') == std::string::npos ? std::vector{0, 1} : std::vector{0, 1, 2};
  const PointTable table = parse_point_table(text, "fuzz", {"k"}, axes);
  require(!table.points.empty() && table.points.size() == table.values.size());
  for (const auto method : {Measurements::Method::nearest, Measurements::Method::linear}) {
    const auto interpolation = interpolate_scattered(table, method);
    for (const tutti::mesh::Point& point : table.points) {
      std::vector<Interpolation::Weight> weights;
      interpolation->weigh(point, {}, weights);
      double sum = 0;
      for (const auto& [value, factor] : weights) {
        require(value >= 0 && value < tutti::count(table.values) && factor >= 0);
        sum += factor;
      }
      require(std::abs(sum - 1) < 1e-9);
    }
  }
}
