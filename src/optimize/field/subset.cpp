#include "optimize/field/subset.hpp"

namespace tutti::optimize {

Subset::Subset(const FieldProblem& whole, std::vector<Index> chosen, const Point& all)
    : samples(std::move(chosen)), problem(whole.select(samples)), point{{}, all.control} {
  for (int f = 0; f < 2; ++f) {
    point.x.fields[f] = ensemble::gather(all.x.fields[f], samples, ensemble::SpareLanes::zero);
  }
}

void Subset::put_back(Point& all) const {
  restore_states(all);
  all.x.adjoint() = {all.x.blocks(), all.x.state().rows()};
  ensemble::scatter(point.x.adjoint(), samples, all.x.adjoint());
  all.control = point.control;
}

}  // namespace tutti::optimize
