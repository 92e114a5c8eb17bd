#include "tutti/saddle_point.hpp"

#include <tuple>

#include "bindings.hpp"

namespace tutti::python {
namespace {

using Ids = Array<std::int64_t>;
using Csr = std::tuple<Ids, Ids, Array<double>>;
using Family = std::tuple<std::vector<Csr>, Array<double>>;
using Level = std::tuple<Ids, Csr>;

CsrMatrix to_matrix(const Csr& given) {
  const auto& [row_starts, columns, values] = given;
  return {to_vector(row_starts), to_vector(columns), to_vector(values)};
}

SampleMatrices to_family(const Family& given) {
  const auto& [matrices, factors] = given;
  SampleMatrices family{{}, to_vector(factors)};
  for (const Csr& matrix : matrices) family.matrices.push_back(to_matrix(matrix));
  return family;
}

struct System {
  parallel::Communicator ranks;
  SaddlePointSystem system;

  auto solve(const Array<double>& b, const Array<double>& start, double tolerance,
             int max_cycles) const {
    std::vector<double> x = to_vector(start);
    Convergence convergence;
    Callbacks callbacks;
    try {
      const std::vector<double> right = to_vector(b);
      const py::gil_scoped_release others;
      convergence =
          system.solve(right, x, {tolerance, max_cycles, [&] { return callbacks.wants_stop(); }});
    } catch (const NotConverged&) {
      callbacks.raise_together(ranks);
      throw;
    }
    callbacks.raise_together(ranks);
    return std::tuple(to_array(x), convergence.residual, convergence.history);
  }

  template <auto Apply>
  Array<double> applied(const Array<double>& x) const {
    Array<double> image(x.size());
    (system.*Apply)(x.data(), image.mutable_data());
    return image;
  }
};

System make_system(const parallel::Communicator& ranks, int samples, const Ids& nodes,
                   const std::array<Family, 4>& acde, const Csr& g,
                   const std::vector<Level>& levels) {
  SaddlePointBlocks blocks;
  blocks.samples = samples;
  blocks.nodes = to_vector(nodes);
  blocks.a = to_family(acde[0]);
  blocks.c = to_family(acde[1]);
  blocks.d = to_family(acde[2]);
  blocks.e = to_family(acde[3]);
  blocks.g = to_matrix(g);
  for (const auto& [coarse_nodes, matrix] : levels)
    blocks.prolongations.push_back({to_vector(coarse_nodes), to_matrix(matrix)});
  return {ranks, SaddlePointSystem(ranks.handle(), blocks)};
}

}  // namespace

void bind_saddle_point(py::module_& module) {
  py::class_<System>(module, "System")
      .def(py::init(&make_system))
      .def("solve", &System::solve)
      .def("multiply", &System::applied<&SaddlePointSystem::multiply>)
      .def("cycle", &System::applied<&SaddlePointSystem::cycle>);
}

}  // namespace tutti::python
