#include "optimize/actuators/gram.hpp"

#include "ensemble/loops.hpp"

namespace tutti::optimize {

std::vector<SampleValues> gram_matrices(const parallel::NodeMap& nodes, Index samples,
                                        const Expansion& cost,
                                        std::span<const Field<double>> fields,
                                        const Field<double>* first) {
  // So few rows of all the fields stay in cache, and each is read once for several sums.
  constexpr Index strip = 32;
  constexpr Index at_once = 4;
  const Index columns = count(fields);
  const Index entries = packed(columns, 0);
  const Index blocks = ensemble::blocks_for(samples);
  const Index chunks = ensemble::Chunk::per_block(nodes.owned());
  Field<double> partial(blocks * chunks, entries);
  ensemble::for_each_chunk(
      blocks, nodes.owned(), [&](const ensemble::Chunk chunk) __attribute__((flatten)) {
        const Index b = chunk.block;
        Lanes<double>* sums = partial[static_cast<Index>(chunk.number)];
        std::vector<Lanes<double>> images(std::size_t{1} * (columns + at_once) * strip, 0.0);
        for (Index begin = chunk.begin; begin < chunk.end; begin += strip) {
          const Index rows = std::min(strip, chunk.end - begin);
          for (Index k = 0; k < columns; ++k) {
            const Lanes<double>* field = fields[k][b];
            for (Index r = 0; r < rows; ++r) {
              images[k * strip + r] =
                  k == 0 && first != nullptr
                      ? (*first)[b][begin + r]
                      : cost.times(b, begin + r, [&](Index i) { return field[i]; });
            }
            for (Index l = 0; l <= k; l += at_once) {
              std::array<Lanes<double>, at_once> products{};
              for (Index r = 0; r < rows; ++r) {
#pragma GCC unroll 4
                for (Index m = 0; m < at_once; ++m)
                  products[m] += field[begin + r] * images[(l + m) * strip + r];
              }
              for (Index m = 0; m < at_once && l + m <= k; ++m)
                sums[packed(k, l + m)] += products[m];
            }
          }
        }
      });
  std::vector<SampleValues> matrices(entries, SampleValues(samples, 0));
  const SampleValues is_sample(samples, 1);
  for (Index piece = 0; piece < partial.blocks(); ++piece) {
    const Index b = piece / chunks;
    for (Index e = 0; e < entries; ++e)
      matrices[e].block(b) += is_sample.block(b) * partial[piece][e];
  }
  ensemble::sum_each(nodes.grid().space, matrices);
  return matrices;
}

}  // namespace tutti::optimize
